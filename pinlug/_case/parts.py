"""The tables of a case that describe the parts."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from contact._fits import Fit, Friction
from fe._tables import Name, NonNegative, Number, Positive, Table

Point = tuple[Number, Number]
_DRAWINGS = ("outline", "step_file")
_PLACEMENT = ("hole_centre", "tip_angle", "held_at")
_PARAMETERS = ("length", "shape", "edge_distance", "taper_angle", "shank_width", "blend_radius")
DRAWING_KEYS = (*_DRAWINGS, *_PLACEMENT, *_PARAMETERS)


class Segment(Table):
    """A line of an outline, or an arc; one of positive `radius` turns anticlockwise."""

    start: Point | None = Field(None, alias="from")
    to: Point
    through: Point | None = None
    radius: Number | None = None

    @model_validator(mode="after")
    def _one_arc(self) -> Self:
        if self.through is not None and self.radius is not None:
            raise ValueError("through and radius each give the arc; keep only one of them")
        return self


class Lug(Table):
    material: Name
    hole_diameter: Positive
    width: Positive
    thickness: Positive
    outline: Annotated[tuple[Segment, ...], Field(min_length=2, max_length=500)] | None = None
    step_file: Annotated[str, Field(min_length=1, max_length=1000)] | None = None
    length: Positive | None = None
    support: Literal["clamped", "roller"] = "clamped"
    shape: Literal["lug", "plate"] = "lug"
    edge_distance: Positive | None = None
    taper_angle: Annotated[Number, Field(gt=-60, lt=75)] = 0.0
    shank_width: Positive | None = None
    blend_radius: Positive | None = None
    chamfer: NonNegative = 0.0
    hole_centre: Point | None = None
    tip_angle: Number = 0.0
    held_at: Annotated[tuple[Point, ...], Field(min_length=1, max_length=100)] | None = None

    @model_validator(mode="after")
    def _one_geometry(self) -> Self:
        if self.outline and self.step_file:
            raise ValueError("outline and step_file each give the shape; keep only one of them")
        keys = _PARAMETERS if self.drawn else _PLACEMENT
        if stray := [key for key in keys if getattr(self, key) not in (None, 0, "lug")]:
            raise ValueError(
                f"{stray[0]} does not apply {'with' if self.drawn else 'without'} an outline or a "
                "step_file; leave it out"
            )
        return self

    @model_validator(mode="after")
    def _hole_fits(self) -> Self:
        if self.hole_diameter >= self.width:
            raise ValueError(
                f"hole_diameter ({self.hole_diameter:g}) must be less than width ({self.width:g})"
            )
        for key, size in (("edge_distance", self.tip), ("length", self.length)):
            if size is not None and size <= self.hole_diameter / 2:
                raise ValueError(
                    f"{key} ({size:g}) is measured from the hole's centre and must be more than "
                    f"half of hole_diameter ({self.hole_diameter:g})"
                )
        if (self.shank_width is None) != (self.blend_radius is None):
            raise ValueError("a waisted shank needs both shank_width and blend_radius")
        return self

    @property
    def drawn(self) -> bool:
        """Whether the shape is the user's own, not one made from dimensions."""
        return bool(self.outline or self.step_file)

    @property
    def tip(self) -> float:
        """The distance from the hole's centre to the tip of a shape that is not drawn."""
        return self.width / 2 if self.edge_distance is None else self.edge_distance


class Pin(Fit):
    material: Name = "rigid"
    friction: Friction = 0.0
    inner_diameter: NonNegative = 0.0
    head_diameter: Positive | None = None
    head_thickness: Positive | None = None

    @property
    def rigid(self) -> bool:
        return self.material.lower() == "rigid"

    @model_validator(mode="after")
    def _whole_head(self) -> Self:
        if (self.head_diameter is None) != (self.head_thickness is None):
            raise ValueError("a head needs both head_diameter and head_thickness")
        return self


class Bushing(Fit):
    material: Name
    inner_diameter: Positive
    friction: Friction = 0.0
    flange_diameter: Positive | None = None
    flange_thickness: Positive | None = None
    flange_side: Literal["top", "bottom", "both"] = "top"
    fillet: NonNegative = 0.0

    @model_validator(mode="after")
    def _whole_flange(self) -> Self:
        if (self.flange_diameter is None) != (self.flange_thickness is None):
            raise ValueError("a flange needs both flange_diameter and flange_thickness")
        if self.fillet and self.flange_diameter is None:
            raise ValueError("fillet is the radius at the root of a flange; give the flange too")
        return self


class Clevis(Fit):
    """Two cheeks. What is left out is taken from the lug, and the fit and friction from the pin."""

    thickness: Positive
    gap: NonNegative = 0.0
    angle: Number | None = None
    material: Name | None = None
    width: Positive | None = None
    length: Positive | None = None
    edge_distance: Positive | None = None


class Washers(Table):
    material: Name
    thickness: Positive
    outer_diameter: Positive | None = None
    friction: Friction = 0.0


class Rotor(Table):
    """The blade, sleeve and lug shanks of Carrier's (1988) joint; his symbols are on the right."""

    blade_material: Name
    sleeve_material: Name
    liner_material: Name
    sleeve_diameter: Positive  # SOD
    liner_diameter: Positive  # SLD
    shank_thickness: Positive  # LT2
    shank_spacing: Positive  # LIL
    inner_face_radius: Positive  # LIR
    outer_face_radius: Positive  # LOR
    blade_thickness: Positive  # BT
    blade_width: Positive  # BSD
    tine_thickness: Positive  # BST
    slot_length: Positive  # BSL
    slot_fillet: Positive  # BSF
    blade_length: Positive  # BRD
