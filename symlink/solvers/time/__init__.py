"""Equations in d/dt with initial conditions."""
