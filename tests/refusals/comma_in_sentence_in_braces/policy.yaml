inputs:
  x: {description: Pay, before tax}
