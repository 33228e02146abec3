format: 1
description: The rate changes in even years.
extends: trs/reasonable_adc
rules:
  legislature_acts: mod(year, 2) = 0 and year > start_year
