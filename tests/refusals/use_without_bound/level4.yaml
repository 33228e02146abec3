use:
  m0: level5.yaml
  m1: level5.yaml
  m2: level5.yaml
  m3: level5.yaml
  m4: level5.yaml
  m5: level5.yaml
  m6: level5.yaml
  m7: level5.yaml
  m8: level5.yaml
  m9: level5.yaml
