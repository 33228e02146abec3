format: 1
title: What cannot be a formula
inputs:
  cap: {unit: rate, optional: true}
parameters:
  debt: 1000
  timing: {value: arrears, choices: [arrears, advance]}
rules:
  break_even:
    solve: 150 * if(timing = "arrears", annuity(break_even, 10), annuity_due(break_even, 10)) = debt
    between: [0%, 50%]
  highest:
    solve: 150 * annuity(highest, 10) >= debt
    between: [0%, 50%]
  loaded: min(doubled(break_even) + 1%, ifblank(cap, 100%))
