"""A ROSS rotor as plain SI records, whichever kind of file it came from."""

from dataclasses import dataclass, field

AXES = ("xx", "xy", "yx", "yy")
COEFFICIENTS = tuple(f"{law}{axes}" for law in "kcm" for axes in AXES)


@dataclass(frozen=True)
class Material:
    name: str
    density: float
    youngs_modulus: float
    shear_modulus: float


@dataclass(frozen=True)
class Tube:
    """What a shaft element is, apart from its place. A `shear_factor` of None is Cowper's."""

    diameter: float
    bore: float
    end_diameter: float
    end_bore: float
    material: Material
    shear_factor: float | None = None
    shear_deformation: bool = True
    rotary_inertia: bool = True
    gyroscopic: bool = True


@dataclass(frozen=True)
class Element:
    """Where it stands in its file, its name there, and its node."""

    source: str
    name: str
    node: int


@dataclass(frozen=True)
class ShaftElement(Element):
    length: float
    tube: Tube


@dataclass(frozen=True)
class Mass(Element):
    """A disk, or a point mass."""

    mass: float
    diametral: float = 0.0
    polar: float = 0.0


@dataclass(frozen=True)
class Spring(Element):
    """A bearing or seal, to the ground or to the node `link`. Each list has a value per speed."""

    coefficients: dict[str, tuple[float, ...]]
    speeds: tuple[float, ...] = ()
    link: int | None = None
    linear: bool = False


@dataclass
class Source:
    """All that the files hold, and what their owner should know about the conversion."""

    shaft: list[ShaftElement] = field(default_factory=list)
    masses: list[Mass] = field(default_factory=list)
    springs: list[Spring] = field(default_factory=list)
    speeds: dict[str, float] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def completed(given: dict[str, tuple[float, ...]]) -> dict[str, tuple[float, ...]]:
    """All twelve coefficients. As in ROSS, yy defaults to xx, and the others to 0."""
    return {key: given.get(key, given.get(key.replace("yy", "xx"), (0.0,))) for key in COEFFICIENTS}
