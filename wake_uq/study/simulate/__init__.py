"""A survey rehearsed on the virtual tank."""
