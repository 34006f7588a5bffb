"""A virtual wake, probe and tank. Shares no equation with the reduction."""
