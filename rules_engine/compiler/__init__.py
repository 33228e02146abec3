"""Stage 3: policy files become one small immutable Program."""
