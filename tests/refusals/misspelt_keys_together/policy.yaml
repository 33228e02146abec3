titel: A
rules:
  cost:
    formla: 1
  other: {formula: 2, unit: rat}
