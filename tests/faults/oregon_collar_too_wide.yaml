format: 1
description: OPSRP's collar is 3 points wide, like the other pools'.
extends: oregon/collar
parameters:
  opsrp_width: 3%
