"""Why a system has at most one solution. Each theorem returns the words for its class, or None."""
