"""Pictures, by matplotlib and pyvista."""
