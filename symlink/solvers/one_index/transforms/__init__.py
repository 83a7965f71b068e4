"""Changes that turn a recurrence into a simpler one."""
