"""Cells: how many there are, and how they are spaced, filled in, extruded and mended."""
