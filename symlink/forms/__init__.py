"""The one place that chooses how an answer is written. The kernel proves whatever it chooses."""
