"""Reads plans from a download of the Public Plans Database, for funding-rules."""
