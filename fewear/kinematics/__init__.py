"""Drives, and the poses in which a cycle of them is solved."""
