from ._elastic import von_mises as von_mises
from ._errors import ConvergenceError as ConvergenceError
from ._errors import InputError as InputError
from ._joint import Joint as Joint
from ._material import Elastic as Elastic
from ._mesh import Mesh as Mesh
from ._model import Model as Model
