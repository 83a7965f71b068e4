"""What a model is, and how a name, a kernel or a file becomes one."""
