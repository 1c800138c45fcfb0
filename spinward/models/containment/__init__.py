"""A screening model of the shell: can it stop one bucket with its load, or one sector of a disc?

`fragments` gives the energy to stop. The shell's `capacity` is the lesser of `perforation` and
`stretching`. Both are empirical plate formulas, and neither has been validated against rotor
bursts. `validity` warns where they do not apply, and `outputs` names the results.
"""

from spinward.models.containment.fragments import fragment_mass_and_velocity, fragment_name
from spinward.models.containment.outputs import COMPARISONS, MODEL
from spinward.models.containment.validity import (
    SCREENING,
    SHELL_CAVEAT_CODES,
    departures_from_tested_range,
    shell_caveats,
    shell_too_low_text,
)

__all__ = [
    "COMPARISONS",
    "MODEL",
    "SCREENING",
    "SHELL_CAVEAT_CODES",
    "departures_from_tested_range",
    "fragment_mass_and_velocity",
    "fragment_name",
    "shell_caveats",
    "shell_too_low_text",
]
