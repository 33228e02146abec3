extends: parent.yaml
