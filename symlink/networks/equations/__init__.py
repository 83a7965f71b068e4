"""The master equations of a model, and their steady state."""
