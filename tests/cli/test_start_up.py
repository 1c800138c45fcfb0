"""The commands on one design start quickly, because they leave the slow libraries alone."""

import subprocess
import sys

from spinward import examples
from tests.processes import ROOT

SCRIPT = """
import contextlib, sys
from spinward.cli import main
for command in ("check", "outputs", "analyze", "criticals"):
    try:
        with contextlib.redirect_stdout(sys.stderr):
            main([command, sys.argv[1]])
    except SystemExit as stop:
        assert stop.code == 0
print(*{name.partition(".")[0] for name in sys.modules})
"""


def test_the_commands_on_one_design_import_no_slow_library():
    command = [sys.executable, "-c", SCRIPT, examples.path("swing-bucket")]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    imported = set(done.stdout.split())
    assert "numpy" in imported
    assert imported & {"pandas", "pint", "plotly", "pyarrow", "pymoo", "SALib"} == set()
