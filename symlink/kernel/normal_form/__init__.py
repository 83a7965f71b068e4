"""The exact test for zero: an expression as a rational function of symbols and atoms."""
