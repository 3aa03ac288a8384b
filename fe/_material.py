"""The elastic constants of a part."""

from typing import TYPE_CHECKING, Annotated, ClassVar

from pydantic import AfterValidator

from fe._tables import Number, Positive, Table


def _compressible(nu: float) -> float:
    if not -1 < nu < 0.5:
        raise ValueError(
            f"Poisson's ratio must lie above -1 and below 0.5, got {nu:g}; metals are near 0.3"
        )
    return nu


PoissonRatio = Annotated[Number, AfterValidator(_compressible)]


class Elastic(Table):
    """An isotropic material that follows Hooke's law at any stress.

    E : Young's modulus, in the unit of stress that goes with your lengths and forces.
    nu : Poisson's ratio, above -1 and below 0.5.

    >>> import fe
    >>> fe.Elastic(71_000, 0.33)
    Elastic(E=71000.0, nu=0.33)
    """

    E: Positive
    nu: PoissonRatio

    _unnamed: ClassVar = ("E", "nu")

    if TYPE_CHECKING:

        def __init__(self, E: float, nu: float) -> None: ...
