rules:
  x: prev(x, default=1e200) * 1e100
