"""Thin adapters that offer the catalogue to a calculating program."""
