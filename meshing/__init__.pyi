from ._mesh_joint import mesh_joint as mesh_joint
from ._part_shapes import BushingShape as BushingShape
from ._part_shapes import ClevisShape as ClevisShape
from ._part_shapes import LugShape as LugShape
from ._part_shapes import PinShape as PinShape
