"""A ROSS rotor as plain records in SI, whichever kind of file it came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from spinward.caveats import Caveat

DIRECTIONS = ("xx", "xy", "yx", "yy")
COEFFICIENTS = tuple(f"{letter}{direction}" for letter in "kcm" for direction in DIRECTIONS)
"""ROSS's names for the stiffnesses k, dampings c and added masses m of a bearing: kxx to myy."""


@dataclass(frozen=True)
class Material:
    """A shaft's material: its density in kg/m³, and its moduli in Pa."""

    name: str
    density: float
    youngs_modulus: float
    shear_modulus: float


@dataclass(frozen=True)
class Tube:
    """The cross-section of a shaft element, in m. A `shear_factor` of None stands for Cowper's.

    Its `axial_force` is in N. `mass_damping` and `stiffness_damping` are ROSS's alpha and beta.
    """

    diameter: float
    bore: float
    end_diameter: float
    end_bore: float
    material: Material
    shear_factor: float | None = None
    shear_deformation: bool = True
    rotary_inertia: bool = True
    gyroscopic: bool = True
    axial_force: float = 0.0
    mass_damping: float = 0.0
    stiffness_damping: float = 0.0

    @property
    def is_tapered(self) -> bool:
        """Whether its two ends differ."""
        return self.diameter != self.end_diameter or self.bore != self.end_bore


@dataclass(frozen=True)
class Coupling:
    """A coupling without its hubs. Each pair is for a deflection in x, and for one in y."""

    diameter: float
    stiffness: tuple[float, float]
    damping: tuple[float, float]
    tilt_stiffness: tuple[float, float]
    tilt_damping: tuple[float, float]
    torsional_stiffness: float


@dataclass(frozen=True)
class Element:
    """What all elements have: a `location` in the file, for messages, a name, and a node from 0."""

    location: str
    name: str
    node: int


@dataclass(frozen=True)
class ShaftElement(Element):
    """A beam or a coupling from its node to the next, with its length in m."""

    length: float
    tube: Tube | Coupling


@dataclass(frozen=True)
class LumpedMass(Element):
    """A disk or a point mass, in kg and kg·m². `excess_mass` adds to its mass in x, and in y."""

    mass: float
    diametral_inertia: float = 0.0
    polar_inertia: float = 0.0
    excess_mass: tuple[float, float] = (0.0, 0.0)


@dataclass(frozen=True)
class Spring(Element):
    """A bearing or a seal.

    Attributes
    ----------
    coefficients
        Each of `COEFFICIENTS`, in N/m, N·s/m or kg: one value, or one for each speed.
    speeds
        Those of a table of coefficients, in rad/s.
    linked_node
        The node at its other end, or None for the ground.
    interpolation
        Between the speeds: "pchip" or "linear".
    tilt_damping
        In N·m·s/rad.
    """

    coefficients: dict[str, tuple[float, ...]]
    speeds: tuple[float, ...] = ()
    linked_node: int | None = None
    interpolation: str = "pchip"
    tilt_damping: float = 0.0


@dataclass
class RossRotor:
    """All that the files hold, and what their owner should know about the conversion.

    `operating_speeds` is in rad/s, under the keys of a machine file's `[operation]`.
    """

    shaft: list[ShaftElement] = field(default_factory=list)
    masses: list[LumpedMass] = field(default_factory=list)
    springs: list[Spring] = field(default_factory=list)
    operating_speeds: dict[str, float] = field(default_factory=dict)
    caveats: list[Caveat] = field(default_factory=list)

    def warn(self, caveat: Caveat) -> None:
        """Add a warning, unless another element has raised the same."""
        if caveat not in self.caveats:
            self.caveats.append(caveat)


def with_default_coefficients(
    given: Mapping[str, tuple[float, ...]],
) -> dict[str, tuple[float, ...]]:
    """All twelve `COEFFICIENTS`. As in ROSS, yy defaults to xx, and the others to 0."""
    coefficients = {}
    for key in COEFFICIENTS:
        default = given.get(key.replace("yy", "xx"), (0.0,))
        coefficients[key] = given.get(key, default)
    return coefficients
