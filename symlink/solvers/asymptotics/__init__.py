"""What happens far out: limits, and expansions of closed forms and of recurrences."""
