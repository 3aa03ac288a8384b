"""The low-cycle method for holes (Cruse and Meyer, 1978)."""
