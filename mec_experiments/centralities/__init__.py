"""One module per measure, and the rule that turns scores into a ranking."""
