"""Fit a mount's stiffness and damping to a shaker test."""

from dataclasses import replace
from typing import TYPE_CHECKING

from spinward import units as u
from spinward.analyses.arguments import (
    FilePath,
    Quantities,
    Quantity,
    as_written,
    listed,
    optional_path,
    parse_choice,
    parse_quantity,
    parse_share,
    parse_switch,
    parse_whole,
)
from spinward.analyses.from_python import public
from spinward.analyses.result import Key, Result, TableKey
from spinward.analyses.tables import (
    Names,
    TableLike,
    Where,
    parse_notes,
    parse_where,
    require_separate_files,
    table_name,
    table_source,
    unit_caveats,
)
from spinward.errors import InputError, under
from spinward.io.documents import write_new
from spinward.reports.components import Figure, TerminalBlock
from spinward.reports.fitting import mount_figures
from spinward.reports.fitting.mounts import html_page, terminal_blocks
from spinward.studies.fitting.mounts.result import MountResult
from spinward.studies.fitting.mounts.run import characterise_mount
from spinward.studies.fitting.mounts.shaker_table import read_shaker_test
from spinward.studies.fitting.mounts.toml_export import MountLayout

if TYPE_CHECKING:
    import pandas as pd

# In SI: the range of a mass, a length or a frequency that an option gives.
_SMALLEST_VALUE = 1e-6
_LARGEST_VALUE = 1e7
_MOST_MOUNTS = 1000


class FittedMount(Result):
    """What `fit_mount` returns, in SI. Its figures show the fitted curves and the readings.

    Attributes
    ----------
    curve
        A DataFrame of one mount's `stiffness`, `damping` and `loss_factor`, with intervals, against
        `frequency` in rad/s.
    points
        A DataFrame of the same from each reading alone, and why any was `left_out`.
    mass, count
        The mass that was carried, and by how many mounts.
    confidence, degrees, scatter
        That of the intervals, the degree of each curve, and the readings' scatter about them.
    notes
        How the table was read.
    block
        The `[mounts]` table as TOML, for a machine file.
    """

    curve: "Key[pd.DataFrame]" = TableKey()
    points: "Key[pd.DataFrame]" = TableKey()
    mass = Key[float]()
    count = Key[int]()
    confidence = Key[float]()
    degrees = Key[dict[str, int]]()
    scatter = Key[dict[str, float]]()
    notes = Key[list[str]]()
    block = Key[str]()

    def __init__(self, mount: MountResult) -> None:
        super().__init__(mount.to_json(), mount.warnings)
        self._mount = mount

    def _summary(self) -> list[TerminalBlock]:
        return terminal_blocks(self._mount)

    def _draw(self) -> dict[str, Figure]:
        panels = mount_figures.panels(self._mount.fit, self._mount.tested_count)
        return {panel.name: panel.figure for panel in panels}


@public
def fit_mount(
    table: TableLike,
    mass: Quantity,
    *,
    count: int = 1,
    mounts: int | None = None,
    direction: str = "shear",
    bolt_circle: Quantity | None = None,
    at: Quantity | None = None,
    frequency: Quantities | None = None,
    lag: bool | None = None,
    error: Quantity = "2 %",
    coherence: Quantity = 0.9,
    where: Where | None = None,
    notes: Names | None = None,
    out: FilePath | None = None,
    report: FilePath | None = None,
) -> FittedMount:
    """Fit a mount's stiffness and damping against frequency to a shaker test.

    Parameters
    ----------
    table
        The test, as a DataFrame or a path. It has `frequency`, `phase`, and `ratio` or
        `transmissibility`. Or it has records of acceleration: `time`, `base` and `mass`.
    mass
        All that the mounts carried, in kg.
    count, mounts
        How many mounts shared it, and how many the machine has. By default, the same.
    direction
        How the test moved them, as they stand in the machine: "shear" or "axial".
    bolt_circle
        Its diameter in m, for the tilt stiffness.
    at
        The mounts' height in the machine, in m or such as "motor.end".
    frequency
        The frequencies of the block, in rad/s or such as "30 Hz".
    lag
        True if the phase is a lag, and False for a lead. By default, as the damping shows.
    error
        The relative error of a ratio, in a table too short to show it.
    coherence
        The least with which a band or a row counts.
    where
        The rows to use: `{"mount": "A"}`, or texts such as "mount=A" and "mount!=B".
    notes
        The columns that hold only notes.
    out, report
        Files to write: the block, and an HTML page with the plots.

    Returns
    -------
    A `FittedMount`.
    """
    block_file = optional_path(out, "--out")
    report_file = optional_path(report, "--report")
    source = table_source(table)
    require_separate_files(source, {"--out": block_file, "--report": report_file})
    count = parse_whole(count, "--count", 1, _MOST_MOUNTS)
    direction = parse_choice(direction, "--direction", ("shear", "axial"))
    with under("--at"):
        position = None if at is None else as_written(at, u.LENGTH)
    diameter = None if bolt_circle is None else _parse_size(bolt_circle, "--bolt-circle", u.LENGTH)
    layout = MountLayout(
        count=count if mounts is None else parse_whole(mounts, "--mounts", 1, _MOST_MOUNTS),
        is_axial=direction == "axial",
        position=position,
        bolt_circle=diameter,
    )
    frequencies = [_parse_size(each, "--frequency", u.FREQUENCY) for each in listed(frequency)]
    test = read_shaker_test(
        source,
        least_coherence=parse_share(coherence, "--coherence", 0.5, 0.9999),
        relative_error=parse_share(error, "--error", 1e-4, 0.2),
        mass=_parse_size(mass, "--mass", u.MASS),
        phase_is_lag=None if lag is None else parse_switch(lag, "--lag"),
        direction=direction,
        note_columns=parse_notes(notes),
        where=parse_where(where),
    )
    test = replace(test, warnings=unit_caveats(source) + test.warnings)
    name = table_name(source)
    mount = characterise_mount(
        test, tested_count=count, frequencies=frequencies, layout=layout, file_name=name
    )
    files = {}
    if block_file:
        files[block_file] = mount.toml_block.encode()
    if report_file:
        files[report_file] = html_page(mount, name).encode()
    write_new(files)
    return FittedMount(mount)


def _parse_size(found: object, option: str, kind: u.Kind) -> float:
    """An option's quantity in SI, which must be positive and of a plausible size."""
    value = parse_quantity(found, option, kind)
    if not _SMALLEST_VALUE <= value <= _LARGEST_VALUE:
        written = u.quote(as_written(found, kind))
        allowed = f"{u.show(_SMALLEST_VALUE, kind, 1)} to {u.show(_LARGEST_VALUE, kind, 1)}"
        raise InputError(f"{option}: found {written}; allowed: {allowed}.")
    return value
