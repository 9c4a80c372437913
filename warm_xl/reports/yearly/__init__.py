"""The results of `stocks` and `forecast`."""
