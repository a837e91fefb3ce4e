"""What all tasks share: constraints, general searches, and how picks are judged and told."""
