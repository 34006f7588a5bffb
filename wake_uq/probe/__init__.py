"""The five-hole probe: its calibration and the three reduction methods."""
