"""Measures of how good a ranking is, and of how rankings compare."""
