"""Lines to statements, sums, claims and trial forms."""
