"""What passes between the packages: steps, candidates and results."""
