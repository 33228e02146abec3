rules:
  x: {formula: max(1, 2), unit: number}
