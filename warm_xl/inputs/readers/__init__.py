"""Finds a user's table in a file of any format, or in a DataFrame. Each reader loads only when it is needed."""
