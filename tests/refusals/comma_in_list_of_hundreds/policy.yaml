parameters:
  x: 150
vary:
  x: [100,200]
