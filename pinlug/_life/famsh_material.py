"""FAMSH's material files, flmat1.dat and flmat2.dat (Wallbrink and Hu, 2010, Tables 11-14)."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fe._errors import InputError
from fe._tables import suggest, validate
from pinlug._life.famsh_lines import Lines
from postproc.fatigue._strain_life.material import StrainLife

_PSI_PER_KSI = 1000.0
_MAX_ROWS = 1000


@dataclass(frozen=True, slots=True, kw_only=True)
class FamshMaterial:
    """A material in its file's units. `factor` (FCTR) takes them to those of the spectrum."""

    title: str
    modulus: float
    curves: StrainLife
    factor: float
    warnings: tuple[str, ...] = ()


def read_material(path: Path, name: str, *, tabular: bool) -> FamshMaterial:
    """Read the material whose title is `name`, or begins with it, from flmat1 or flmat2."""
    lines = Lines(path, comment=";")
    title = _find(lines, name)
    wanted = "E PLMT FULT SF" if tabular else "E PLMT FULT SF PTQI Q"
    modulus, limit, ultimate, fracture, *plastic = lines.numbers(wanted, len(wanted.split()))
    if min(modulus, ultimate, fracture, *plastic) < 1e-30:
        raise lines.fault(f"{wanted} must be positive")
    table: dict[str, Any] = {
        "proportional_limit": limit,
        "ultimate_strength": ultimate,
        "fracture_strength": fracture,
    }
    factor, warnings = _PSI_PER_KSI, []
    if tabular:
        factor = _read_tables(lines, table)
    else:
        strength = 1 / plastic[0]
        if strength > modulus / 10:  # so it is in psi, as in the report's own sample
            strength /= _PSI_PER_KSI
        else:
            warnings.append(f"{path.name}: PTQI was taken in 1/ksi, giving K' = {strength:.4g} ksi")
        regions, unused = _read_regions(lines)
        table |= {"K_prime": strength, "n_prime": 1 / plastic[1], "regions": regions}
        if unused:
            warnings.append(
                f"{path.name}: {', '.join(unused)} are not used, since their threshold is 0. The "
                "upper region then runs on to all strains, and can overstate long lives"
            )
    if (rest := lines.peek()) and not rest.lstrip().startswith(">"):
        lines.text("")
        raise lines.fault(f"'{title}' has more lines than its counts allow; correct them")
    curves = validate(StrainLife, table, f"{path}, material '{title}'")
    return FamshMaterial(
        title=title, modulus=modulus, curves=curves, factor=factor, warnings=tuple(warnings)
    )


def _find(lines: Lines, name: str) -> str:
    """Move to just after a material's title, and return the title."""
    titles = []
    while lines.peek() is not None:
        if (text := lines.text("").strip()).startswith(">"):
            titles.append((" ".join(text[1:].split()), lines.position))
    words = name.lower().split()
    found = [entry for entry in titles if entry[0].lower().split() == words] or [
        entry for entry in titles if entry[0].lower().split()[: len(words)] == words
    ]
    if not found:
        remedy = suggest(name, [title for title, _ in titles[:50]])
        raise InputError(f"{lines.path}: no line '>{name}' starts a material. {remedy}")
    if len(found) > 1:
        raise InputError(
            f"{lines.path}: the titles on lines {found[0][1]} and {found[1][1]} both fit "
            f"'{name}'; give the whole title, or rename one."
        )
    title, lines.position = found[0]
    return title


def _read_tables(lines: Lines, table: dict[str, Any]) -> float:
    count, factor, kind = lines.numbers("NPTH FCTR IM", 3)
    kind = lines.whole(kind, "IM", 1, 3)
    if factor <= 0:
        raise lines.fault("FCTR must be positive; 1000 takes ksi to psi")
    values = lines.rows("stress-strain points", lines.whole(count, "NPTH", 2, _MAX_ROWS), 2)
    pairs = list(zip(values[::2], values[1::2], strict=True))
    if kind == 3:  # the product of the ranges, and the stress range
        pairs = [(product / stress if stress else product, stress) for product, stress in pairs]
    table["cyclic_curve"] = pairs if kind == 1 else [(e / 2, s / 2) for e, s in pairs]
    count = lines.whole(lines.numbers("NPTS", 1)[0], "NPTS", 2, _MAX_ROWS)
    values = lines.rows("strain-life points", count, 2)
    table["life_curve"] = list(zip(values[::2], values[1::2], strict=True))
    return factor


def _read_regions(lines: Lines) -> tuple[dict[str, float], list[str]]:
    """Return the constants in use, and the names of others that are given but switched off."""
    regions: dict[str, float] = {}
    for keys in (["C1", "C2", "C3", "C4"], ["B1", "B2", "G1", "G2", "PLET", "ELET"]):
        regions.update(zip(keys, lines.numbers(" ".join(keys), len(keys)), strict=True))
    unused = []
    for threshold, *keys in (("ELET", "C3", "B2"), ("PLET", "C4", "G2")):
        if regions[threshold] == 0:
            unused += [key for key in keys if regions.pop(key)]
    return regions, unused
