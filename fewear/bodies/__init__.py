"""A body in motion: its face, its moving mesh and its wear field."""
