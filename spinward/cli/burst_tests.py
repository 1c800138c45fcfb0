"""The command that calibrates the shell on burst tests."""

from spinward.cli.arguments import Json, MachineFile, Table
from spinward.cli.printing import print_json, print_table, warn
from spinward.io.documents import read_bytes


def fit_shell(machine: MachineFile, table: Table, json: Json = False) -> None:
    """Calibrate the shell's model_factor on burst tests, each held or breached."""
    from spinward.io.spreadsheet.reader import read_table
    from spinward.models.containment import SCREENING
    from spinward.models.machine_file.load import parse_machine
    from spinward.reports.study.shell import calibrations
    from spinward.studies.shell import burst_tests
    from spinward.studies.shell.catalogue import materials_in

    tests = read_table(table, burst_tests.REQUIRED)
    tested = parse_machine(read_bytes(machine), machine, spare=materials_in(tests))
    found, warnings = burst_tests.calibrations(tests, tested)
    if json:
        print_json({"materials": found})
    else:
        print_table(calibrations(found), right=range(1, 5))
        for name, each in found.items():
            print(f"\n# In a study of shells of {name}:\n{burst_tests.block(each)}", end="")
        print(f"\n{SCREENING}")
    warn(warnings)
