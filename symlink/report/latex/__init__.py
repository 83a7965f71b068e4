"""LaTeX that compiles with pdflatex and stays on the page. Markdown shares its mathematics."""
