rules:
  assets: contribution + 1
  contribution: debt / 2
  debt: 100 - assets
