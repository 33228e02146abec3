use:
  m0: level3.yaml
  m1: level3.yaml
  m2: level3.yaml
  m3: level3.yaml
  m4: level3.yaml
  m5: level3.yaml
  m6: level3.yaml
  m7: level3.yaml
  m8: level3.yaml
  m9: level3.yaml
