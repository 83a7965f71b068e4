"""The external nearest neighbour model, whose link-space equations are not linear."""

from symlink.networks.xnn.deriving import derive_xnn

__all__ = ["derive_xnn"]
