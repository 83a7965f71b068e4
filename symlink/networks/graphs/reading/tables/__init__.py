"""Rows of fields that do not say what they are: edge lists, adjacency matrices and adjacency lists."""
