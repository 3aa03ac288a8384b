"""Hand checks of a lug, its cheeks and its pin.

Each module is one method. It takes a `HandJoint` and a `PinForce`, and gives `Line`s. A new method
of static strength is a new module, and an entry in `methods.METHODS`.
"""
