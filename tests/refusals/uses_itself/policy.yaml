use:
  again: {module: policy.yaml}
