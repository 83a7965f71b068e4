"""What follows from a known link-space."""
