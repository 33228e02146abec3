rules:
  cost:
    formula: 1
    extends: fund
