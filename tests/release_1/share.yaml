format: 1
inputs:
  amount: {unit: money}
  cap: {unit: money, optional: true}
parameters:
  share: {value: 10%, at_least: 0%, at_most: 100%}
  basis: {value: current, choices: [current, smoothed]}
rules:
  value: if(isblank(cap), uncapped, min(uncapped, cap))
working:
  uncapped: share * if(basis = "smoothed", moving_average(amount, 3), amount)
