"""Pressure, shear and rigid travel from a gap and a compliance."""
