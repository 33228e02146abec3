use:
  m0: level4.yaml
  m1: level4.yaml
  m2: level4.yaml
  m3: level4.yaml
  m4: level4.yaml
  m5: level4.yaml
  m6: level4.yaml
  m7: level4.yaml
  m8: level4.yaml
  m9: level4.yaml
