rules:
  x: 1
