"""The model uncertainty factors from burst tests, as a table and as lines for a study file."""

from collections.abc import Mapping

from spinward import units as u
from spinward.models.containment import SCREENING
from spinward.reports.components import Table, TerminalBlock
from spinward.studies.shell.paths import MODEL_FACTOR
from spinward.studies.shell.summary import MaterialCalibration


def calibration_table(calibrations: Mapping[str, MaterialCalibration]) -> Table | None:
    """Each material's tests and its factor. None if no material was tested."""
    if not calibrations:
        return None
    rows = [["Material", "Held", "Breached", "Median factor", "1 % are under"]]
    for material, factor in calibrations.items():
        tests = [str(factor["held"]), str(factor["breached"])]
        quantiles = [u.digits(factor["median"], 3), u.digits(factor["low"], 3)]
        rows.append([material, *tests, *quantiles])
    return Table(rows)


def burst_test_terminal(calibrations: Mapping[str, MaterialCalibration]) -> list[TerminalBlock]:
    """What `spinward fit-shell` prints: the table, and an `[uncertain]` entry for each material."""
    blocks: list[TerminalBlock] = []
    table = calibration_table(calibrations)
    if table is not None:
        blocks.append(table)
    for material, factor in calibrations.items():
        moments = f"mean = {factor['mean']:.4g}, cov = {factor['cov']:.4g}"
        blocks += [
            "",
            f"# In a study of shells of {material}:",
            "[uncertain]",
            f'"{MODEL_FACTOR}" = {{ distribution = "lognormal", {moments} }}',
        ]
    return [*blocks, "", SCREENING]
