"""The command that calibrates the shell on burst tests."""

from spinward.cli.arguments import Json, MachineFile, Notes, Table
from spinward.cli.printing import print_blocks, print_json, warn
from spinward.io.documents import read_bytes


def fit_shell(machine: MachineFile, table: Table, notes: Notes = None, json: Json = False) -> None:
    """Calibrate the shell's model_factor on burst tests, each held or breached."""
    # Imported here, so that the other commands start without them.
    from spinward.io.spreadsheet.reader import read_table
    from spinward.models.machine_file.load import parse_machine
    from spinward.reports.study.shell.burst_tests import burst_test_terminal
    from spinward.studies.shell.burst_tests import REQUIRED_BURST_TEST_COLUMNS, calibrate_materials
    from spinward.studies.shell.catalogue import materials_in

    tests = read_table(table, REQUIRED_BURST_TEST_COLUMNS, notes=notes)
    tested_machine = parse_machine(read_bytes(machine), machine, spare=materials_in(tests))
    calibrations, caveats = calibrate_materials(tests, tested_machine)
    if json:
        print_json({"materials": calibrations})
    else:
        print_blocks(burst_test_terminal(calibrations))
    warn(caveats)
