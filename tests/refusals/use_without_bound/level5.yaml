use:
  m0: level6.yaml
  m1: level6.yaml
  m2: level6.yaml
  m3: level6.yaml
  m4: level6.yaml
  m5: level6.yaml
  m6: level6.yaml
  m7: level6.yaml
  m8: level6.yaml
  m9: level6.yaml
