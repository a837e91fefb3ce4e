"""For processes of our own, which spend most of a short life importing and shutting down."""

import atexit
import gc


def collect_rarely() -> None:
    """Imports make many objects and no garbage, and a process that ends needs no tidying."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
