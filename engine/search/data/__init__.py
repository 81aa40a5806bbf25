"""What is worked out once before a search, and then only read."""
