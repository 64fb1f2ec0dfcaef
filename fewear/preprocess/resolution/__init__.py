"""Refining users' meshes where a forecast of the contact finds them too coarse."""
