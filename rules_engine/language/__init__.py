"""Stage 2: the formula grammar, its syntax tree, and the arithmetic of each operation."""
