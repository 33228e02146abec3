inputs:
  staff: 10
rules:
  x: 1 / staff
