"""A probe's calibration, from its table to a checked fit."""
