"""The checker. It accepts or refuses a claim, and never searches for one."""
