"""The instruments that runs are recorded from."""
