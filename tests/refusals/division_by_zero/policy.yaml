rules:
  x: 1 / (year - 2025)
