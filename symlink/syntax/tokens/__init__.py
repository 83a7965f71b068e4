"""Characters to tokens, with one form for each spelling."""
