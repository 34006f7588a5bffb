"""Points of a cross plane: frames, gradients, interpolation, harmonics and means."""
