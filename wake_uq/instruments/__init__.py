"""The data-reduction equations of wake instruments other than the five-hole probe."""
