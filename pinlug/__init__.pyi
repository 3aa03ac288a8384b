from ._calibrate.result import Calibration as Calibration
from ._calibrate.run import calibrate as calibrate
from ._case import Case as Case
from ._case import load_case as load_case
from ._errors import ConvergenceError as ConvergenceError
from ._errors import InputError as InputError
from ._export.decks import export as export
from ._hand.beam import beam as beam
from ._hand.checks import check as check
from ._hand.result import HandResult as HandResult
from ._hand.section import section as section
from ._life.result import LifeResult as LifeResult
from ._life.run import life as life
from ._run.load_result import LoadResult as LoadResult
from ._run.result import Results as Results
from ._run.run import run as run
from ._size.part import size as size
from ._sweep.result import SweepResult as SweepResult
from ._sweep.run import sweep as sweep

__version__: str
