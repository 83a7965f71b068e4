"""Random processes, run as ensembles."""
