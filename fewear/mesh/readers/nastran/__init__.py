"""Nastran bulk data."""

from fewear.mesh.readers.nastran.model import read_nastran

__all__ = ["read_nastran"]
