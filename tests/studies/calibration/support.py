"""Calibrations of a mass on a spring."""

from spinward import run_study
from tests.support import oscillator, study

STIFFNESS = {"bearing.1.stiffness": {"min": "10 N/mm", "max": "1000 N/mm", "scale": "log"}}
FREQUENCY_AT_REST = {"of": "frequency", "mode": 1, "value": "120 rad/s"}


def calibrate_oscillator(folder, inputs, *measured, **keys):
    section = {"inputs": inputs, "measured": list(measured), "error": "1 %"} | keys
    return run_study(study(folder, oscillator(), calibrate=section), jobs=1)


def fitted_values(results):
    return [fitted["value"] for fitted in results.summary["calibrate"]["inputs"].values()]


def warnings_by_code(results):
    return {caveat.code: caveat.text for caveat in results.caveats}
