"""The network type, generators and rewiring."""
