"""Concrete graphs: reading them, and measuring their link-space."""

from symlink.networks.graphs.graph import Graph
from symlink.networks.graphs.loading import load_graph
from symlink.networks.graphs.rows import Hints

__all__ = ["Graph", "Hints", "load_graph"]
