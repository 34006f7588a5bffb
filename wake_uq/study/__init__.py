"""The study file and the way from it to a result."""
