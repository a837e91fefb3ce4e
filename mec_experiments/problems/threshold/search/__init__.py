"""The search for seeds under thresholds."""
