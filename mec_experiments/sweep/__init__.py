"""From a config to stored results: settings, plan, cache, cluster and execution."""
