format: 1
title: An invented town
valuation_date: 2024-06-30
inputs:
  fee: {2023: 4, 2025: 2, 2027: 5, 2040: 7}
known:
  charge: {2025: 30, 2028: 40}
tables:
  classes:
    - {class: General, group: civil, pay: 300, bonus: 6}
    - {class: Police, group: Safety, pay: 100, rate: 18%}
    - {class: Closed, group: Civil, pay: 50, bonus: 40}
    - {class: =Fire*, group: Safety, pay: 0, bonus: 1}
