"""What several commands share. Nothing in this folder is a command."""
