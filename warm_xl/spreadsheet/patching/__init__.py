"""Changes a user's .xlsx or .xlsm file, and copies byte for byte every part that is not changed."""
