"""A screening model of the shell: can it stop one bucket with its load, or one sector of a disc?

`fragments` gives the energy to stop, and `coverage` says whether the shell stands across its path.
Each layer's `capacity` is the lesser of `perforation` and `stretching`. Both are empirical plate
formulas, and neither has been validated against rotor bursts. `plate_tests` has the ranges of the
tests behind them, `evidence` sets one shell beside those, and `validity` warns where they do not
apply. `outputs` names the results, with those of the `comparison_formulas`.
"""

from spinward.models.containment.capacity import shell_capacity
from spinward.models.containment.coverage import unchecked_size_caveats, uncovered_text
from spinward.models.containment.fragments import fragment_mass_and_velocity, fragment_name
from spinward.models.containment.outputs import COMPARISONS, MODEL
from spinward.models.containment.validity import (
    SCREENING,
    SHELL_CAVEAT_CODES,
    departures_from_tested_range,
    shell_caveats,
)

__all__ = [
    "COMPARISONS",
    "MODEL",
    "SCREENING",
    "SHELL_CAVEAT_CODES",
    "departures_from_tested_range",
    "fragment_mass_and_velocity",
    "fragment_name",
    "shell_capacity",
    "shell_caveats",
    "unchecked_size_caveats",
    "uncovered_text",
]
