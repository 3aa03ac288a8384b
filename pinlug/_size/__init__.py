"""The size that gives a margin or a life."""
