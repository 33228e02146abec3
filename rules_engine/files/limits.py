"""Limits that stop a runaway file at once. Each is far above real use; docs/files.md lists them."""

MOST_YAML_BYTES = 5_000_000
MOST_YAML_VALUES = 500_000  # counted with every alias expanded
MOST_NESTING = 40

MOST_TABLE_BYTES = 250_000_000  # of a CSV file, or of a workbook once unpacked
MOST_CELLS = 25_000_000  # of a sheet, or of a scenario file's paths by years by columns
MOST_ROWS = 20_000  # of a plan's or policy's table

MOST_YEARS = 500
MOST_SCENARIOS = 10_000_000
MOST_NODES = 50_000
MOST_USE_DEPTH = 20
MOST_FORMULA_LENGTH = 10_000
MOST_FORMULA_DEPTH = 60
MOST_FORMULA_TERMS = 120
MOST_RESULT_BYTES = 4_000_000_000
