"""The external nearest neighbour model, whose link-space equations are not linear."""
