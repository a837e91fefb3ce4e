"""How many nodes each one reaches along the live arcs of a sample."""
