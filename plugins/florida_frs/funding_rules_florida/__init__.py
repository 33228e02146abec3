"""The Florida Retirement System for funding-rules. It is all data: see policies/."""
