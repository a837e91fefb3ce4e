"""The search behind `dismantling`. It puts nodes back, so its orders run from last removed."""
