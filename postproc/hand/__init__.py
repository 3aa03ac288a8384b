"""Hand methods: checks of a lug and its pin, fatigue sizing, section properties and beams.

Nothing here is public: programs call `pinlug.check`, `size`, `section` and `beam`.
"""

__all__: list[str] = []
