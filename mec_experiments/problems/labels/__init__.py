"""Which ranking finds the nodes that are known to matter?"""
