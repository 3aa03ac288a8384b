"""From the dimensions in a case to a meshed joint."""

from collections.abc import Hashable

from fe._errors import naming
from fe._joint import Joint
from meshing._cells._sizes import PLANE, ROTOR, SOLID, Resolution
from meshing._outlines._edges import Outline
from meshing._parts import Assembly, Bushing, Clevis, Collar, Lug, Pin, Rotor
from meshing._plane_joint import plane_joint
from meshing._rotor_joint import rotor_joint
from meshing._solid_joint import solid_joint
from pinlug._case import Case
from pinlug._case.loads import direction_of
from pinlug._dimensions import check_dimensions, washer_diameter
from pinlug._files.text import file_digest
from pinlug._outlines import cheek_outline, lug_outline

# Without a load to push them together, faces further apart than this many pin diameters stay apart.
_TOUCHING_GAP = 0.005
_FLANGE_SIDES = {"top": (1,), "bottom": (-1,), "both": (1, -1)}


def mesh_case(case: Case, density: float = 1.0) -> Joint:
    """Mesh a case; `density` scales the number of cells in every direction."""
    with naming(case.source):
        if case.mesh:
            from pinlug._case.own_mesh import own_joint

            return own_joint(case).joint if density == 1 else own_joint(case).split()
        assembly = assembly_of(case)
        resolution = _resolution(case, assembly, density)
        if rotor := rotor_of(case):
            return rotor_joint(assembly, rotor, resolution)
        return (solid_joint if case._kind == "3d" else plane_joint)(assembly, resolution)


def check_densities(case: Case) -> tuple[float, ...]:
    """Return the densities, best first, of the meshes with which a case's own may be compared."""
    if case.mesh:
        from pinlug._case.own_mesh import own_joint

        with naming(case.source):
            return (2.0,) * own_joint(case).can_split
    return (0.5, 0.7, 1.5) if cells_around(case) >= 16 else (1.5,)


def geometry_key(case: Case) -> Hashable:
    """Return what the files that give a case's shape hold, and what [mesh] says about one."""
    if case.mesh:
        from pinlug._case.own_mesh import mesh_key

        return mesh_key(case)
    return case.lug.step_file and file_digest(case.folder / case.lug.step_file)


def cells_around(case: Case, density: float = 1.0) -> int:
    """Return the number of cells round the hole."""
    with naming(case.source):
        return _resolution(case, assembly_of(case), density).around


def _resolution(case: Case, assembly: Assembly, density: float) -> Resolution:
    grading = ROTOR if case.rotor else SOLID if case._kind == "3d" else PLANE
    around, through = case.model.cells_around, case.model.cells_through
    return Resolution.choose(grading, assembly.slenderness, around, through, density)


def assembly_of(case: Case) -> Assembly:
    """Return the checked dimensions of a case's parts."""
    lug, pin, outline = case.lug, case.pin, lug_outline(case)
    check_dimensions(case, outline.inner_radius - lug.hole_diameter / 2)
    return Assembly(
        lug=Lug(
            outline=outline,
            hole_radius=lug.hole_diameter / 2,
            thickness=lug.thickness,
            chamfer=lug.chamfer,
            support=lug.support,
        ),
        pin=Pin(
            elastic=not pin.rigid,
            inner_radius=pin.inner_diameter / 2,
            head=_collar(pin.head_diameter, pin.head_thickness),
        ),
        bushing=_bushing(case),
        washer=_collar(washer_diameter(case), case.washers.thickness) if case.washers else None,
        clevis=_clevis(case, outline),
    )


def _collar(diameter: float | None, thickness: float | None) -> Collar | None:
    return Collar(diameter / 2, thickness) if diameter and thickness else None


def _bushing(case: Case) -> Bushing | None:
    if not (bushing := case.bushing):
        return None
    return Bushing(
        inner_radius=bushing.inner_diameter / 2,
        flange=_collar(bushing.flange_diameter, bushing.flange_thickness),
        sides=_FLANGE_SIDES[bushing.flange_side],
        fillet=bushing.fillet,
    )


def cheek_angle(case: Case) -> float:
    """Return where the cheeks point: as given, or along the first load, by preference a force."""
    if case.clevis and case.clevis.angle is not None:
        return case.clevis.angle % 360
    return direction_of(next((load for load in case.loads if load.force), case.loads[0])) % 360


def _clevis(case: Case, outline: Outline) -> Clevis | None:
    if not (clevis := case.clevis):
        return None
    pushed = any(load.axial_force or any(load.moment[:2]) for load in case.loads)
    return Clevis(
        outline=cheek_outline(case, outline),
        thickness=clevis.thickness,
        gap=clevis.gap,
        angle=cheek_angle(case),
        may_touch=pushed or clevis.gap < _TOUCHING_GAP * case._pin_diameter * (1 - 1e-9),
    )


def rotor_of(case: Case) -> Rotor | None:
    """Return the dimensions of the blade and the shanks, if the joint is a rotor's."""
    if not (rotor := case.rotor):
        return None
    same = {
        key: value for key, value in rotor if key.split("_")[-1] not in ("material", "diameter")
    }
    return Rotor(
        sleeve_radius=rotor.sleeve_diameter / 2, liner_radius=rotor.liner_diameter / 2, **same
    )
