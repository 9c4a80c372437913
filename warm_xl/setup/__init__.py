"""Sets the functions up on a user's machine, and finds what is wrong when they do not work."""
