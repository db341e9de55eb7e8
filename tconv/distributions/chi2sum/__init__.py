"""Weighted sums of chi-squared variables."""
