"""The plane model of a lug, its bushing and its pin."""

from fe._joint import PIN, Joint, Support
from meshing._cells._plans import core_radius, disc_plan, plate_plan, ring_radius, tube_plan
from meshing._cells._sizes import Resolution
from meshing._interfaces import lug_fits
from meshing._parts import Assembly


def plane_joint(assembly: Assembly, resolution: Resolution) -> Joint:
    lug, pin = assembly.lug, assembly.pin
    hole, shank = lug.hole_radius, assembly.pin_radius
    radii = resolution.radii([hole, ring_radius(lug.outline, hole, resolution)], [hole])
    parts = {"lug": plate_plan(lug.outline, radii, resolution)}
    if assembly.bushing:
        parts["bushing"] = tube_plan(resolution.radii([shank, hole], [shank, hole]), resolution)
    if pin.elastic:
        radii = resolution.radii([pin.inner_radius or core_radius(shank), shank], [shank])
        parts[PIN] = (tube_plan if pin.inner_radius else disc_plan)(radii, resolution)
    return Joint(
        parts=parts,
        roles={name: name for name in parts},
        interfaces=lug_fits(parts),
        supports=(Support("lug", "end", lug.support),),
        thickness=lug.thickness,
    )
