from ._fields import Fields as Fields
