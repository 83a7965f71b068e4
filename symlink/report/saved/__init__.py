"""The JSON format, and reading it back."""
