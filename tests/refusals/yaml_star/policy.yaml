inputs:
  a: {unit: number}
  b: {unit: number}
rules:
  x: *a
