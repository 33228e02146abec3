use:
  m0: level7.yaml
  m1: level7.yaml
  m2: level7.yaml
  m3: level7.yaml
  m4: level7.yaml
  m5: level7.yaml
  m6: level7.yaml
  m7: level7.yaml
  m8: level7.yaml
  m9: level7.yaml
