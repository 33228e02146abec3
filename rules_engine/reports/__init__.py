"""Stage 6: results as terminal tables, CSV, JSON, HTML and Excel."""
