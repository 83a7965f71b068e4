"""The files that users write or save."""
