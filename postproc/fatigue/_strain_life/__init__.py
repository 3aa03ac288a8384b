"""The local strain method (Wallbrink and Hu, 2010)."""
