inputs:
  a: {unit: number}
  b: {unit: number}
rules:
  x: maks(a, b)
