"""Levenberg-Marquardt, the choice of cutoffs, error estimates and continuation. Private."""
