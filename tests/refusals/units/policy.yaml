inputs:
  payroll: {unit: money}
  member_rate: {unit: rate}
rules:
  x: payroll + member_rate
