use:
  m0: level2.yaml
  m1: level2.yaml
  m2: level2.yaml
  m3: level2.yaml
  m4: level2.yaml
  m5: level2.yaml
  m6: level2.yaml
  m7: level2.yaml
  m8: level2.yaml
  m9: level2.yaml
