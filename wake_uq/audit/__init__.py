"""Checks of a test against the procedure, and of a printed budget against itself."""
