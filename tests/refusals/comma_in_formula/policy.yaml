inputs:
  a: {unit: number}
  b: {unit: number}
rules:
  x: max(a, 1,000)
