format: 2
new_section: {}
