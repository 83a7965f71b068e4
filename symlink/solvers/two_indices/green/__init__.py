"""The Green's function method. `method` puts its parts together."""
