"""Ship wake measurements with a 95 % interval and a budget on every number."""
