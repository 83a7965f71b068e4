"""One theorem a file, stated in its docstring."""
