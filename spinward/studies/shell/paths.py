"""The paths of the inputs, choices and outputs that the shell study sets or reads.

They are `Final`, so that mypy takes them as keys of `summary.CandidateRow`.
"""

from typing import Final

from spinward.models.containment import COMPARISONS

# Choices and inputs
MATERIAL: Final = "containment.material"
THICKNESS: Final = "containment.thickness"
MODEL_FACTOR: Final = "containment.model_factor"

SIZE_COLUMNS: Final = {
    "thickness": THICKNESS,
    "inner_radius": "containment.inner_radius",
    "height": "containment.height",
    "contact_diameter": "containment.contact_diameter",
}
"""The sizes in which shells may differ: for each heading in a user's table, the input's path."""

# Outputs
MASS: Final = "containment.mass"
MARGIN: Final = "containment.margin"
CAPACITY: Final = "containment.capacity"
REQUIRED_THICKNESS: Final = "containment.required_thickness"
FRAGMENT_VELOCITY: Final = "containment.fragment_velocity"
LIFE: Final = "life.cycles"
COMPARISON_MARGINS: Final = tuple(f"containment.{formula}_margin" for formula in COMPARISONS)
