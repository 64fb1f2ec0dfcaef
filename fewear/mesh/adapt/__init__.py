"""Smooth faces through the nodes of a user's mesh, and local refinement onto them."""
