"""Users' own centralities, models, detectors, processes and generators."""
