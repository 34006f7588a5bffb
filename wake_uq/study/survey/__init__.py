"""A probe survey, from its runs table to the velocity at each point."""
