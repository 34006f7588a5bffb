"""Figures and pages. Shows results and computes none."""
