"""Batch scanner for the Quantum Spectral Curve of planar N=4 super Yang-Mills."""

__version__ = "0.1.0"
