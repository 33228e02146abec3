format: 1
description: The corridor is 35%.
extends: psers/act120
use:
  smoothing: {corridor: 35%}
