"""Check the `[calibrate]` table, and read its measurements into SI."""

from collections.abc import Mapping
from difflib import get_close_matches
from typing import Any

from spinward import units as u
from spinward.errors import InputError, suggest, under
from spinward.io.spreadsheet.header_detection import as_known
from spinward.io.spreadsheet.number_parsing import is_numeral
from spinward.io.validation import validate
from spinward.models.dynamics.analyses import checked
from spinward.models.machine import Machine
from spinward.models.machine_file.build import position
from spinward.models.machine_file.fields import Position
from spinward.models.model import Output
from spinward.optimize.design_space import Range
from spinward.studies.calibration.plan import Calibration, Measurement
from spinward.studies.calibration.schema import CalibrateTable, MeasurementTable
from spinward.studies.problem.input_files import Reader
from spinward.studies.problem.study import Study

Entries = list[tuple[str, MeasurementTable]]
"""Each measurement as it is written, with its place in the file or the table."""

# What can be measured beside the outputs: its kind, the keys that it needs, and optional ones.
_DYNAMIC = {
    "frequency": (u.FREQUENCY, {"mode"}, {"speed", "whirl"}),
    "critical": (u.SPEED, {"mode"}, {"whirl"}),
    "response": (u.LENGTH, {"speed", "at"}, set()),
}
_KEYS = MeasurementTable.model_fields.keys() - {"set"}
_ASSUMED = "2 %"


def read_measured(calibrate: CalibrateTable, reader: Reader) -> Entries:
    """Those of the file, then a table's rows. Any further column with numbers sets an input."""
    found = [(f"calibrate.measured.{n}", m) for n, m in enumerate(calibrate.measured, start=1)]
    if calibrate.table:
        with under("calibrate.table"):
            table = reader.table("calibration", calibrate.table, ["of", "value"])
            cells = {}
            for name in table.names:
                texts, key = (
                    table.texts(name),
                    name.casefold() if name.casefold() in _KEYS else name,
                )
                if key in ("of", "whirl"):
                    cells[key] = [
                        text.casefold() if text.casefold() in _DYNAMIC or key == "whirl" else text
                        for text in texts
                    ]
                elif key == "at" and not all(is_numeral(text) for text in texts if text):
                    cells[key] = texts
                elif key in _KEYS or any(map(is_numeral, texts)):
                    cells[key] = table.quantities(name)
            reader.caveats += table.unread(cells)
            for index in range(len(table)):
                row: dict[str, Any] = {
                    k: column[index] for k, column in cells.items() if column[index]
                }
                if row.get("mode", "").removesuffix(".0").isdigit():
                    row["mode"] = int(float(row["mode"]))
                own = {key: value for key, value in row.items() if key in _KEYS}
                own["set"] = {key: value for key, value in row.items() if key not in _KEYS}
                place = f"{table.source}, row {table.rows[index] + 1}"
                found.append((place, validate(MeasurementTable, own, place)))
    if not found:
        raise InputError("calibrate: has no measurements. Give measured, or a table.")
    return found


def calibration_plan(
    study: Study,
    table: CalibrateTable,
    spans: Mapping[str, Range],
    given: Entries,
    reader: Reader,
) -> Calibration:
    measured = []
    for place, each in given:
        settings = {as_known(path, study.machine.inputs): v for path, v in each.set.items()}
        each = each.model_copy(update={"set": settings})
        with under(place):
            if fitted := each.set.keys() & spans.keys():
                raise InputError(f"sets {min(fitted)}, which is to be fitted.")
            measured.append(_measurement(study, each, table.error))
    if table.error is None and any(each.error is None for _, each in given):
        reader.caveats.append(
            f"The calibration assumes a standard error of {_ASSUMED} for each measurement that "
            "states none. Its intervals scale with that: give calibrate.error."
        )
    return Calibration(spans, tuple(measured))


def _measurement(study: Study, given: MeasurementTable, usual: Any) -> Measurement:
    kind, needed, optional = _DYNAMIC.get(given.of, (None, set(), set()))
    keys = given.model_fields_set - {"of", "value", "error", "set"}
    own = study.machine.solver.declared if study.machine.solver else {}
    details: dict[str, Any] = {}
    if kind is None or given.of in own:
        needed = optional = set()
        with under("of"):
            if (
                "." not in given.of
                and given.of not in own
                and get_close_matches(given.of.lower(), _DYNAMIC, cutoff=0.8)
            ):
                raise InputError(f'found "{given.of}". {suggest(given.of, _DYNAMIC)}')
            output = study.lookup(given.of)
    elif not study.machine.has("shaft"):
        raise InputError(f'of: a {given.of} needs a machine file, or an output "{given.of}".')
    if lacking := needed - keys:
        raise InputError(f"{min(lacking)}: is missing, and a {given.of} needs it.")
    if extra := keys - needed - optional:
        raise InputError(f"{min(extra)}: does not go with {given.of}. To change an input, use set.")
    if kind and needed:
        checked(study.nominal())
        details = _details(study.machine, given)
        output = Output(kind, _title(given, details["speed"]))
    settings = {}
    for path, found in given.set.items():
        with under(f"set.{path}"):
            settings[path] = study.machine.input(path).parse(found)
    with under("value"):
        if (value := u.to_si(given.value, output.kind)) <= 0 and needed:
            raise InputError(f"found {u.quote(given.value)}; allowed: a value above 0.")
    with under("error"):
        error = _error(
            next(e for e in (given.error, usual, _ASSUMED) if e is not None), value, output
        )
    return Measurement(
        given.of if not needed else f"<{given.of}>", output, value, error, settings, **details
    )


def _details(machine: Machine, given: MeasurementTable) -> dict[str, Any]:
    with under("speed"):
        if (speed := u.to_si(given.speed or 0, u.SPEED)) < 0:
            raise InputError(f"found {u.quote(given.speed)}; allowed: at least 0 rpm.")
    with under("at"):
        at = position(Position().parse(given.at or 0), machine.parts["shaft"])
    return {
        "speed": speed,
        "mode": given.mode or 1,
        "backward": given.whirl == "backward",
        "at": at,
    }


def _title(given: MeasurementTable, speed: float) -> str:
    running = f"at {u.show(speed, u.SPEED, 5)}" if speed else "at rest"
    if given.of == "response":
        return f"Response at {given.at}, {running}"
    way = f"{given.whirl or 'forward'} " if speed or given.of == "critical" else ""
    what = (
        f"critical speed {given.mode}"
        if given.of == "critical"
        else f"frequency {given.mode} {running}"
    )
    return f"{way}{what}"[0].upper() + f"{way}{what}"[1:]


def _error(found: Any, value: float, output: Output) -> float:
    """A percentage is of the measured value."""
    relative = isinstance(found, str) and found.strip().endswith("%")
    error = abs(value) * u.to_si(found, u.SHARE) if relative else u.to_si(found, output.kind)
    if not error > 0:
        raise InputError(
            f"found {u.quote(found)}, which is no error for this value; allowed: above 0."
        )
    return error
