format: 1
description: The first payment is 7.04%.
extends: psers/hb778
parameters:
  first_payment_share: 7.04%
