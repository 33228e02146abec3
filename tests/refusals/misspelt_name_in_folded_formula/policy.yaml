parameters:
  collar_width: 1%
rules:
  cap: >
    5%
    + colar_width
  floor: "5%
    - colar_width"
