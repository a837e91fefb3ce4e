"""Which ranking finds the nodes that are known to matter?

The process is `ground_truth`. It simulates nothing, and has no search.
"""
