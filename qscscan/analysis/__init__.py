"""Fits, plots and exports of stored results. Private."""
