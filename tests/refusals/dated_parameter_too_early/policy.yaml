parameters:
  width:
    from: {2026: 1%}
rules:
  x: width * 2
