"""The one table reader. Start at `read.py`."""
