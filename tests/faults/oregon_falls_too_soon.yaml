format: 1
description: A rate starts to fall at 86% funded.
extends: oregon/collar
parameters:
  no_fall_at: 86%
