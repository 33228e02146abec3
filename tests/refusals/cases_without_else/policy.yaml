rules:
  x:
    cases:
      - when: year > 2025
        then: 1
