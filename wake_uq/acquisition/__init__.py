"""Recording carriage runs: the plan, the instruments and the run store."""
