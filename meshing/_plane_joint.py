"""The plane model of a lug, its bushing and its pin."""

from fe._joint import PIN, Joint, Support
from meshing._assembly import Assembly
from meshing._cells._plans import core_radius, disc_plan, plate_plan, ring_radius, tube_plan
from meshing._cells._sizes import Resolution
from meshing._interfaces import lug_fits


def plane_joint(assembly: Assembly, resolution: Resolution) -> Joint:
    """Return the joint in the x-y plane, all of it as thick as the lug."""
    lug, bore = assembly.lug, assembly.pin.inner_diameter / 2
    hole, shank = assembly.hole_radius, assembly.pin_radius
    radii = resolution.radii([hole, ring_radius(assembly.lug_outline, hole, resolution)], [hole])
    parts = {"lug": plate_plan(assembly.lug_outline, radii, resolution)}
    if assembly.bushing:
        parts["bushing"] = tube_plan(resolution.radii([shank, hole], [shank, hole]), resolution)
    if not assembly.rigid_pin:
        radii = resolution.radii([bore or core_radius(shank), shank], [shank])
        parts[PIN] = (tube_plan if bore else disc_plan)(radii, resolution)
    return Joint(
        parts=parts,
        roles={name: name for name in parts},
        interfaces=lug_fits(parts),
        supports=(Support("lug", "end", lug.support),),
        thickness=lug.thickness,
    )
