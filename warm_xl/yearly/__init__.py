"""Histories of tonnage: reading them, and running the stocks and the forecast on them."""
