parameters:
  width: {2024: 1%}
