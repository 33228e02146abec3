inputs:
  a: {unit: number}
  b: {unit: number}
rules:
  x: if(a > b: a, b)
