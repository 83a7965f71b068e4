"""Text, LaTeX, TOML and JSON in. Nothing here executes what it reads."""
