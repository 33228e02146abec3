inputs:
  a: {unit: number}
  b: {unit: number}
rules:
  x: __import__("os")
