"""A case or its mesh, written for other programs."""
