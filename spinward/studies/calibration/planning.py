"""Check the `[calibrate]` section against its study, and convert its measurements into SI."""

from collections.abc import Collection, Mapping, Sequence
from difflib import get_close_matches

from spinward import units as u
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError, suggest, under
from spinward.io.spreadsheet.headings import known_spelling
from spinward.models.dynamics.analyses import checked_rotor
from spinward.models.machine import Machine
from spinward.models.machine_file.fields import Position
from spinward.models.machine_file.flatten import resolve_position
from spinward.models.model import Output
from spinward.optimize.design_space import Range
from spinward.studies.calibration.measurement_table import WrittenMeasurement
from spinward.studies.calibration.plan import (
    CalibrationPlan,
    CriticalSpeed,
    Measurand,
    Measurement,
    ModelOutput,
    NaturalFrequency,
    UnbalanceResponse,
)
from spinward.studies.calibration.schema import (
    ROTORDYNAMIC_MEASURANDS,
    CalibrateTable,
    MeasurementTable,
)
from spinward.studies.problem.study import Study

ERROR_ASSUMED = CaveatType(
    "calibration-error-assumed",
    Severity.NOTICE,
    "Some measurements state no standard error, so the intervals scale with an assumed one.",
)

_ASSUMED_ERROR = "2 %"
_KEYS_OF_EVERY_MEASUREMENT = {"of", "value", "error", "set"}
# A word at least this similar to "frequency", "critical" or "response" is taken for a slip.
_MISSPELLING_SIMILARITY = 0.8


def plan_calibration(
    study: Study,
    section: CalibrateTable,
    ranges: Mapping[str, Range],
    measurements: Sequence[WrittenMeasurement],
) -> CalibrationPlan:
    """Check each measurement, and convert it into SI.

    Parameters
    ----------
    study
        Its machine must be able to predict every measurement.
    section
        Its `error` serves the measurements that state none.
    ranges
        Of the inputs to fit, by path, in SI.
    measurements
        From `read_measurements`.

    Raises
    ------
    InputError
        For any mistake in a measurement, with its place.
    """
    default_error = _ASSUMED_ERROR if section.error is None else section.error
    converted = []
    for measurement in measurements:
        with under(measurement.place):
            converted.append(_convert(study, measurement.table, ranges.keys(), default_error))
    return CalibrationPlan(ranges, tuple(converted))


def assumed_error_caveats(
    section: CalibrateTable, measurements: Sequence[WrittenMeasurement]
) -> list[Caveat]:
    """A warning if some measurement has no standard error, from itself or from the section."""
    all_stated = all(measurement.table.error is not None for measurement in measurements)
    if all_stated or section.error is not None:
        return []
    text = (
        f"The calibration assumes a standard error of {_ASSUMED_ERROR} for each measurement that "
        "states none. Its intervals scale with that: give calibrate.error."
    )
    return [ERROR_ASSUMED(text)]


def _convert(
    study: Study, written: MeasurementTable, fitted_paths: Collection[str], default_error: object
) -> Measurement:
    machine = study.machine
    written_settings = {
        known_spelling(path, machine.inputs): text for path, text in written.set.items()
    }
    set_and_fitted = written_settings.keys() & set(fitted_paths)
    if set_and_fitted:
        raise InputError(f"sets {min(set_and_fitted)}, which is to be fitted.")

    # A user's model may have an output of its own that is named "frequency".
    is_rotordynamic = written.of in ROTORDYNAMIC_MEASURANDS and not _is_user_output(
        study, written.of
    )
    if is_rotordynamic:
        measurand, output = _rotordynamic_measurand(study, written)
    else:
        measurand, output = _output_measurand(study, written)

    settings = {}
    for path, text in written_settings.items():
        with under(f"set.{path}"):
            settings[path] = machine.input(path).parse(text)
    with under("value"):
        value = u.to_si(written.value, output.kind)
        if is_rotordynamic and value <= 0:
            raise InputError(f"found {u.quote(written.value)}; allowed: a value above 0.")
    with under("error"):
        written_error = default_error if written.error is None else written.error
        error = _standard_error(written_error, value, output.kind)
    return Measurement(measurand, output, value, error, settings)


def _is_user_output(study: Study, name: str) -> bool:
    solver = study.machine.solver
    return solver is not None and name in solver.declared


def _output_measurand(study: Study, written: MeasurementTable) -> tuple[Measurand, Output]:
    """The output that a measurement names."""
    name = written.of
    with under("of"):
        is_plain_word = "." not in name and not _is_user_output(study, name)
        if is_plain_word and _resembles_rotordynamic_measurand(name):
            raise InputError(f'found "{name}". {suggest(name, ROTORDYNAMIC_MEASURANDS)}')
        output = study.lookup(name)
    _check_keys(written)
    return ModelOutput(name), output


def _resembles_rotordynamic_measurand(word: str) -> bool:
    matches = get_close_matches(
        word.lower(), ROTORDYNAMIC_MEASURANDS, cutoff=_MISSPELLING_SIMILARITY
    )
    return bool(matches)


def _rotordynamic_measurand(study: Study, written: MeasurementTable) -> tuple[Measurand, Output]:
    """The frequency, the critical speed or the response that a measurement describes."""
    if not study.machine.has("shaft"):
        raise InputError(f'of: a {written.of} needs a machine file, or an output "{written.of}".')
    keys = ROTORDYNAMIC_MEASURANDS[written.of]
    _check_keys(written, keys.required, keys.optional)
    checked_rotor(study.nominal())

    speed = _speed(written)
    running = f"at {u.show(speed, u.SPEED, 5)}" if speed else "at rest"
    if written.of == "response":
        response = _response(study.machine, written, speed)
        return response, Output(keys.kind, f"Response at {written.at}, {running}")

    mode = written.mode or 1
    whirl = written.whirl or "forward"
    backward = whirl == "backward"
    if written.of == "critical":
        description = f"{whirl.capitalize()} critical speed {mode}"
        return CriticalSpeed(mode, backward), Output(keys.kind, description)
    # At rest, both whirls have the same frequency.
    noun = f"{whirl.capitalize()} frequency" if speed else "Frequency"
    return NaturalFrequency(mode, backward, speed), Output(keys.kind, f"{noun} {mode} {running}")


def _check_keys(
    written: MeasurementTable, required: Collection[str] = (), optional: Collection[str] = ()
) -> None:
    """Refuse a measurement that lacks a key which its measurand needs, or has one too many."""
    given = written.model_fields_set - _KEYS_OF_EVERY_MEASUREMENT
    lacking = set(required) - given
    if lacking:
        raise InputError(f"{min(lacking)}: is missing, and a {written.of} needs it.")
    extra = given - {*required, *optional}
    if extra:
        raise InputError(
            f"{min(extra)}: does not go with {written.of}. To change an input, use set."
        )


def _speed(written: MeasurementTable) -> float:
    """The rotor's speed in rad/s, which is 0 unless given."""
    with under("speed"):
        speed = u.to_si(written.speed or 0, u.SPEED)
        if speed < 0:
            raise InputError(f"found {u.quote(written.speed)}; allowed: at least 0 rpm.")
    return speed


def _response(machine: Machine, written: MeasurementTable, speed: float) -> UnbalanceResponse:
    with under("at"):
        place = Position().parse(written.at or 0)
        offset, length_paths = resolve_position(place, machine.parts["shaft"])
    return UnbalanceResponse(speed, offset, length_paths)


def _standard_error(written: object, value: float, kind: u.Kind) -> float:
    """A measurement's standard error in SI. A percentage is of the measured `value`."""
    if isinstance(written, str) and written.strip().endswith("%"):
        error = abs(value) * u.to_si(written, u.SHARE)
    else:
        error = u.to_si(written, kind)
    if not error > 0:
        raise InputError(
            f"found {u.quote(written)}, which is no error for this value; allowed: above 0."
        )
    return error
