"""Error sources and their propagation. Knows no instrument."""
