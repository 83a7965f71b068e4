"""Concrete graphs: reading them, and measuring their link-space."""
