"""Files and Python objects to graphs."""
