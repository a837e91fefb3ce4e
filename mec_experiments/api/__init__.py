"""What the package offers at its top level, and the in-process analysis behind it."""
