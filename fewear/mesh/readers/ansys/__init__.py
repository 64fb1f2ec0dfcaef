"""Ansys archives (.cdb), and the solver input that Workbench writes."""

from fewear.mesh.readers.ansys.model import read_ansys

__all__ = ["read_ansys"]
