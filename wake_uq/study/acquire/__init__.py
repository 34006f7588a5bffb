"""Recording the runs that a study still needs."""
