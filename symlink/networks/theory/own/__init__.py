"""The theory of master equations that a user wrote."""
