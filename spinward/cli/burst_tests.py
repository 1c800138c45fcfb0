"""The command that calibrates the shell on burst tests."""

from spinward.cli.arguments import Json, MachineFile, Notes, Table
from spinward.cli.printing import print_result


def fit_shell(machine: MachineFile, table: Table, notes: Notes = None, json: Json = False) -> None:
    """Calibrate the shell's model_factor on burst tests, each held or breached."""
    from spinward.analyses import burst_tests
    from spinward.analyses.from_python import for_command

    print_result(for_command(burst_tests.fit_shell)(machine, table, notes=notes), json)
