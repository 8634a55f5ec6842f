"""Kernels that read spectra without advancing them."""
