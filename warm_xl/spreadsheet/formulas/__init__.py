"""Formulas as tokens and as trees, and which cells they read."""

PREFIX = "WARM_"  # of the name of each of our worksheet functions
