"""The parts of a solution: modes, particular solutions, and their sum."""
