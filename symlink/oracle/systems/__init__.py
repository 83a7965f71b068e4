"""Numbers for a system, from its equations on finitely many states. It never sees a closed form."""
