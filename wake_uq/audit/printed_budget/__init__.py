"""The audit of a budget table as someone printed it."""
