"""Claims files and worksheets."""
