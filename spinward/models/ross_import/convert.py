"""The entry point of the ROSS import: from a rotor's files to a checked machine file."""

from collections.abc import Sequence
from pathlib import Path

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.io.documents import read_bytes
from spinward.io.spreadsheet.excel_file import is_workbook
from spinward.io.spreadsheet.sheet_reference import split_sheet_reference
from spinward.limits import MOST_DOCUMENT_BYTES
from spinward.models.batch import Batch
from spinward.models.machine_file.load import parse_machine
from spinward.models.ross_import import workbook
from spinward.models.ross_import.elements import RossRotor
from spinward.models.ross_import.machine_toml import format_machine_file
from spinward.models.ross_import.saved_rotor import read_saved_rotor
from spinward.models.ross_import.sources import Sources
from spinward.models.shear_modulus import shear_modulus_caveats

NO_BEARINGS = CaveatType(
    "ross-no-bearings", Severity.SERIOUS, "An imported rotor has no bearings, so nothing holds it."
)
NO_RUNNING_SPEED = CaveatType(
    "ross-no-running-speed",
    Severity.NOTICE,
    "An imported rotor has no running speed, which some outputs need.",
)
NO_UNBALANCE = CaveatType(
    "ross-no-unbalance",
    Severity.NOTICE,
    "An imported rotor has no unbalance, and so no forced response.",
)

_TEXT_TABLE_SUFFIXES = (".csv", ".tsv", ".txt")


def import_ross(
    file: str,
    bearings: Sequence[tuple[int, str]] = (),
    disks: str | None = None,
    notes: Sequence[str] = (),
) -> tuple[str, list[Caveat]]:
    """Convert a ROSS rotor to a machine file that a person can read and go on editing.

    Parameters
    ----------
    file
        A rotor that ROSS saved as TOML or JSON, or a shaft's table as `FILE` or `FILE#SHEET`.
    bearings
        Bearings to add: for each, its node, from 0, and the table of its coefficients.
    disks
        A table of disks to add.
    notes
        The columns, in any of those tables, that are notes.

    Returns
    -------
    The machine file's text, and warnings about the conversion, which head that text too.

    Raises
    ------
    InputError
        If the rotor has something that Spinward cannot model, or gives no valid machine.
    """
    path = Path(split_sheet_reference(file)[0])
    content = read_bytes(path, MOST_DOCUMENT_BYTES)
    sources = Sources(tuple(notes))
    is_table = is_workbook(content) or path.suffix.lower() in _TEXT_TABLE_SUFFIXES
    if is_table:
        rotor = workbook.read_workbook_rotor(sources, file)
    else:
        rotor = read_saved_rotor(content, path)
    if disks:
        workbook.add_disks(rotor, sources, disks)
    for node, reference in bearings:
        workbook.add_bearing(rotor, sources, node, reference)
    if is_table:
        workbook.warn_of_bearings_without_node(rotor, sources, file)
    for caveat in sources.caveats():
        rotor.warn(caveat)
    _warn_of_missing_parts(rotor)

    text = format_machine_file(rotor, path)
    try:
        machine = parse_machine(text.encode(), path)
    except InputError as error:
        raise InputError(f"{error}\nThat is in the machine that this file converts to.") from None
    for caveat in shear_modulus_caveats(Batch(machine, {})):
        rotor.warn(caveat)
    return format_machine_file(rotor, path), rotor.caveats


def _warn_of_missing_parts(rotor: RossRotor) -> None:
    """Say what the owner has to add before the machine gives all its outputs."""
    stiffnesses = [spring.coefficients[key] for spring in rotor.springs for key in ("kxx", "kyy")]
    if not any(map(any, stiffnesses)):
        text = (
            "There are no bearings, so the shaft is not held: it has only its free modes. Add "
            "them, or use --bearing."
        )
        rotor.warn(NO_BEARINGS(text))
    if not rotor.operating_speeds:
        text = "The source has no running speed. Outputs that need one wait for operation.speed."
        rotor.warn(NO_RUNNING_SPEED(text))
    rotor.warn(NO_UNBALANCE("ROSS stores no unbalance. Add an [[unbalance]] to get a response."))
