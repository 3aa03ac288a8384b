from ._lives import lives as lives
from ._low_cycle.material import LowCycle as LowCycle
from ._rainflow import count_cycles as count_cycles
from ._safe_life.material import StressLife as StressLife
from ._strain_life.material import StrainLife as StrainLife
