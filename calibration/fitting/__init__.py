"""Fitting the crowd to real trajectories."""
