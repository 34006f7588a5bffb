"""The twist that puts a strut arm in line with a measured flow."""
