"""One module per file format, and the decoding and limits that they share."""
