"""A comparison, from result folders and field tables to its result."""
