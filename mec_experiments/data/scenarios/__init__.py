"""One module per way in which what is known of a network differs from what is true."""
