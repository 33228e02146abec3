format: 1
description: The full fall is allowed only from 91% funded.
extends: oregon/collar
parameters:
  full_fall_at: 91%
