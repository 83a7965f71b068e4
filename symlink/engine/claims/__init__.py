"""Verdicts on what a user claims."""
