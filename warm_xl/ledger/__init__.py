"""Makes sense of users' tables of tonnages and factors, and sets a baseline against an alternative.

Nothing here reads a file, so worksheet functions can use all of it.
"""
