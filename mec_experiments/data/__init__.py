"""Datasets and their networks, with the generators, views and scenarios that make them."""
