"""Methods that propose closed forms. Nothing they say is trusted."""
