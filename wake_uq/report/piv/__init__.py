"""The report of PIV statistics."""
