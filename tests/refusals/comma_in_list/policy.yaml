rules:
  x: 1000
examples:
  - {name: One, start: 2024, expect: {x: [1,000]}}
