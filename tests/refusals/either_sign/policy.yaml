inputs:
  a: {unit: number}
  b: {unit: number}
rules:
  x: (6.59%)
