"""Distributions that behave like the frozen ones of scipy.stats."""
