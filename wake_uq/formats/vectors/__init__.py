"""Readers of PIV vector maps, one module for each format."""
