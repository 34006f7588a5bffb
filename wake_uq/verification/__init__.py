"""The record that a folder keeps of its results, and checking them against it."""
