"""One method a file for a linear recurrence. `methods` orders them."""
