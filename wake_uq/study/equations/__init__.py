"""The uncertainty budget of equations that the user writes."""
