rules:
  x:
    from: {2026: 1%}
