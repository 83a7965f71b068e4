"""Derivations, and their terminal, LaTeX, Markdown, JSON and notebook forms."""
