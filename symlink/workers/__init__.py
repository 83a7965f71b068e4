"""Calls that run in a process of their own, which can be ended whatever it is doing."""
