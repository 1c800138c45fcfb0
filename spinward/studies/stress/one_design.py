"""`spinward stress`: the finite-element stresses of one design, beside its mass."""

from dataclasses import dataclass
from typing import Any

from spinward.caveats import Caveat, texts_of
from spinward.errors import InputError, SolveError
from spinward.models.batch import Batch
from spinward.models.evaluation import evaluate_batch
from spinward.models.stress.finite_elements.design import require_shape, solve_stress
from spinward.models.stress.finite_elements.validity import solution_caveats
from spinward.models.stress.solution import StressSolution

# For each part, the output that each key of the result stands for. All are without the load.
_PROPERTIES = {
    "bucket": {"mass": "bucket.mass", "radius": "bucket.radius"},
    "disc": {
        "mass": "disc.empty_mass",
        "centre_height": "disc.centre_height",
        "polar_inertia": "disc.polar_inertia",
        "diametral_inertia": "disc.diametral_inertia",
    },
}


@dataclass(frozen=True)
class DesignStress:
    """One design's solution, with what a reader needs beside it, in SI.

    Attributes
    ----------
    name, material
        Of the machine, and of the part.
    yield_strength
        None if the material has none.
    load
        Of one bucket, or of all cavities.
    properties
        The empty part's `mass`, and its `radius`, or its `centre_height` and inertias.
    solution
        The stresses.
    caveats
        The warnings about them.
    """

    name: str
    material: str
    yield_strength: float | None
    load: float
    properties: dict[str, float]
    solution: StressSolution
    caveats: tuple[Caveat, ...]

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints. The hot spots come with the highest first."""
        solution = self.solution
        hot_spots = [
            {
                "name": spot.name,
                "principal_stress": spot.loaded,
                "position": list(spot.position),
                "empty_stress": spot.empty,
                "second_stress_ratio": spot.second_stress_ratio,
                "third_stress_ratio": spot.third_stress_ratio,
                "mesh_error": spot.mesh_error,
            }
            for spot in sorted(solution.hot_spots, key=lambda spot: -spot.loaded)
        ]
        return {
            "part": solution.part,
            "speed": solution.speed,
            "load": self.load,
            **self.properties,
            "mesh_error": solution.mesh_error,
            "unknowns": solution.unknowns,
            "hot_spots": hot_spots,
            "warnings": texts_of(self.caveats),
            "warning_codes": [caveat.code for caveat in self.caveats],
        }


def solve_design(design: Batch, with_surface: bool = False) -> DesignStress:
    """Solve a batch of one at its top speed and its load. A stress table is never used.

    Raises
    ------
    InputError
        If it has no shape or no speed, or NGSolve is not installed.
    SolveError
        If the solve fails.
    """
    machine = design.machine
    require_shape(design)
    if design["operation.speed"][0] == 0:
        raise InputError(f"{machine.source}: operation.speed is 0, so the part has no stress.")
    try:
        solution = solve_stress(design, with_surface)
    except SolveError as error:
        raise SolveError(f"{machine.source}: {error}") from None

    part = machine.carrier
    outputs = _PROPERTIES[part]
    values = evaluate_batch(design, list(outputs.values())).values
    yield_path = f"{machine.material(part)}.yield_strength"
    return DesignStress(
        name=machine.name,
        material=str(machine.choices[f"{part}.material"]),
        yield_strength=float(design[yield_path][0]) if yield_path in design else None,
        load=float(design[f"{part}.load"][0]),
        properties={key: float(values[name][0]) for key, name in outputs.items()},
        solution=solution,
        caveats=tuple(solution_caveats(design, solution)),
    )
