"""Signs, floors and comparisons of constants, by exact algebra and by Arb balls."""
