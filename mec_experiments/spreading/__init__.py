"""One module per spreading process."""
