"""What is done about each way in which the embedded engine differs from Excel."""
