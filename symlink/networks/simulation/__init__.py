"""The real processes behind the master equations, run as ensembles and set beside their theory."""
