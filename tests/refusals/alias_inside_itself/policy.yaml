rules: &rules
  x: *rules
