"""From a material's strain-life data and the options to the model that finds lives."""

from typing import cast, get_args

import numpy as np

from fe._errors import InputError
from fe._tables import suggest
from postproc.fatigue._strain_life.curves import (
    KnownLives,
    LifeCurve,
    LifeEquation,
    LifeTable,
    Term,
)
from postproc.fatigue._strain_life.loops import Passes, StrainLifeModel
from postproc.fatigue._strain_life.material import StrainLife
from postproc.fatigue._strain_life.mean_stress import DEFAULT_CONSTANTS, MeanStress
from postproc.fatigue._strain_life.options import StrainLifeOptions
from postproc.fatigue._stress_strain import StressStrainCurve

_END_OF_REGIONS = 1e6  # the longest life in the report's own fit of regions (Table 21)


def cyclic_curve_of(data: StrainLife, modulus: float) -> StressStrainCurve:
    """Return the cyclic stress-strain curve, given Young's modulus."""
    if data.K_prime and data.n_prime:
        return StressStrainCurve.from_equation(
            modulus, data.K_prime, data.n_prime, data.proportional_limit
        )
    return StressStrainCurve.from_table(modulus, data.cyclic_curve or (), data.proportional_limit)


def life_curve_of(data: StrainLife, modulus: float) -> LifeCurve:
    """Return the fully reversed strain-life curve, given Young's modulus."""
    if data.sigma_f_prime and data.b and data.eps_f_prime and data.c:
        return LifeEquation.from_reversals(
            data.sigma_f_prime / modulus, data.b, data.eps_f_prime, data.c
        )
    if r := data.regions:
        return LifeEquation(
            elastic=Term(r.C1, r.B1),
            plastic=Term(r.C2, r.G1),
            low_elastic=Term(r.C3, r.B2) if r.C3 and r.B2 else None,
            low_plastic=Term(r.C4, r.G2) if r.C4 and r.G2 else None,
            elastic_threshold=r.ELET,
            plastic_threshold=r.PLET,
        )
    if data.fit:
        from postproc.fatigue._strain_life.fit import fit_life_curve

        return fit_life_curve(data.life_curve or (), data.fit.PLET, data.fit.ELET)
    return LifeTable(tuple(sorted(data.life_curve or ())))


def _known_lives(data: StrainLife) -> KnownLives | None:
    """Return the lives between which the curve holds. Handbook constants state none."""
    if data.life_curve:
        lives = [cycles for _, cycles in data.life_curve]
        return KnownLives(min(lives), max(lives))
    if data.tested_cycles:
        return KnownLives(*data.tested_cycles)
    return KnownLives(0.0, _END_OF_REGIONS, assumed=True) if data.regions else None


def strain_model(
    material: StrainLife,
    modulus: float,
    options: StrainLifeOptions,
    mean_stress: str | None = None,
    ultimate_strength: float | None = None,
) -> tuple[StrainLifeModel, list[str]]:
    """Return the model, and warnings about what it assumes. The default correction is "swt".

    Failure is static past the lower of `ultimate_strength` and the fracture strength, or past
    sf' if neither is known. The caller looks the ultimate strength up; the curve's is not read.
    """
    if (mean_stress or "swt") not in get_args(MeanStress):
        remedy = suggest(mean_stress or "", get_args(MeanStress))
        raise InputError(f"`mean_stress`: strain-life has no '{mean_stress}'. {remedy}")
    name = cast(MeanStress, mean_stress or "swt")
    defaults, chosen = DEFAULT_CONSTANTS.get(name, {}), options.mean_stress_constants
    given = chosen.model_dump(exclude_none=True) if chosen else {}
    if unused := [key for key in given if key not in defaults]:
        takes = " and ".join(defaults) or "no constants"
        raise InputError(
            f"`mean_stress_constants`: '{name}' takes {takes}; remove {', '.join(unused)}"
        )
    if name == "walker" and given.get("gamma", 0) > 1:
        raise InputError("`mean_stress_constants`: Walker's gamma must be at most 1")
    warnings = []
    if assumed := [f"{key} = {value:g}" for key, value in defaults.items() if key not in given]:
        warnings.append(
            f"mean_stress '{name}' assumes {', '.join(assumed)}, not fitted to this material; "
            "set mean_stress_constants"
        )
    strength = ultimate_strength or material.fracture_strength
    model = StrainLifeModel.build(
        cyclic_curve_of(material, modulus),
        life_curve_of(material, modulus),
        notch_rule=options.notch_rule,
        mean_stress=name,
        constants=given,
        fracture_strength=material.fracture_strength,
        strength=strength or material.sigma_f_prime or np.inf,
        known=_known_lives(material),
    )
    if not (strength or material.sigma_f_prime):
        warnings.append("the material has no ultimate_strength, so static failure may be missed")
    for strain in model.life.thresholds if isinstance(model.life, LifeEquation) else ():
        below, above = cast(LifeEquation, model.life).ends(strain)
        if not 0.5 < above / below < 2:
            warnings.append(
                f"the life curve jumps from {above:.3g} to {below:.3g} cycles at a strain of "
                f"{strain:g}; check the constants of its regions"
            )
    return model, warnings


def passes_of(options: StrainLifeOptions, leftovers: str = "repeat") -> Passes:
    """Return which passes to analyse, given the rule for leftovers."""
    if options.two_passes and leftovers != "repeat":
        raise InputError("`two_passes` is for a history that repeats; remove leftovers")
    return 2 if options.two_passes else "repeat" if leftovers == "repeat" else 1
