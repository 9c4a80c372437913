"""Writing workbooks, and reading and patching users' files."""
