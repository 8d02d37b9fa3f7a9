"""The papers' experiments, run again on our crowd and measured from trajectories."""
