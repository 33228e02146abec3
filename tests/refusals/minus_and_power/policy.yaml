inputs:
  a: {unit: number}
  b: {unit: number}
rules:
  x: -2^2
