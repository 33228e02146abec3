rules:
  x: prev(x) + 1
