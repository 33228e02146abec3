"""Stage 1: YAML, CSV and xlsx become models that remember their file and line."""
