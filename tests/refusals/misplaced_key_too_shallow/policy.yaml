rules:
  cost:
    formula: 1
cite: Section 4
