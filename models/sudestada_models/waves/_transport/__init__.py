"""Propagation over the grid and turning in direction, one frequency at a time."""
