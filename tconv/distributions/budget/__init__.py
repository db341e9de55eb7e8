"""Uncertainty budgets: sums of t variables and of bounded ones."""
