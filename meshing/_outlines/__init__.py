"""Outlines of lines and arcs: from dimensions, typed in, or read from a STEP file."""
