"""Readers of data loggers' files, one module for each format."""
