parameters:
  width: {unit: rate, value: 7}
rules:
  x: width
