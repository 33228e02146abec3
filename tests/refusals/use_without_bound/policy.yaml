use:
  m0: level1.yaml
  m1: level1.yaml
  m2: level1.yaml
  m3: level1.yaml
  m4: level1.yaml
  m5: level1.yaml
  m6: level1.yaml
  m7: level1.yaml
  m8: level1.yaml
  m9: level1.yaml
