"""Formulas as tokens and as trees, and which cells they read."""
