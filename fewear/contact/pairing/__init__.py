"""The contact points of a pose: by mortar on the meshes, or on a grid."""
