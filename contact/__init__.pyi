from ._fits import Fit as Fit
from ._solution import Solution as Solution
from ._solution import assemble as assemble
