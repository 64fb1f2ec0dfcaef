"""The problem and the result, as plain data."""
