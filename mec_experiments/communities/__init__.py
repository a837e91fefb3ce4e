"""Flows, partitions and the detectors that find them."""
