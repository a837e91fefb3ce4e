"""Networks: the type, its readers and its generators."""
