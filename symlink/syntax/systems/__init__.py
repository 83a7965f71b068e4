"""Lines to a system: several unknowns, a normalisation, d/dt, or values at two ends."""
