"""Stage 5: questions asked of runs: examples, explanations, comparisons, risk and claims."""
