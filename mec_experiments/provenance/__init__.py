"""Which code, files and variables a result came from."""
