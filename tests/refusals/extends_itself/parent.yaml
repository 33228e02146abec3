extends: policy.yaml
