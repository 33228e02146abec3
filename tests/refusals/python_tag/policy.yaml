rules:
  x: !!python/object/apply:builtins.print [ran]
