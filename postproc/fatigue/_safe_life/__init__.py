"""The safe-life method: an S-N curve on elastic stresses (Carrier, 1988)."""
