"""Statistics of PIV vector maps, and the equations that scale them."""
