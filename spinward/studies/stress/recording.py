"""What a study's results keep of its stresses: their summary, and any table that it has solved."""

import math
from collections.abc import Mapping

from spinward.io.spreadsheet.sheet_reference import split_sheet_reference
from spinward.models.stress.source import DIRECT_SOLVE, hot_spot_names
from spinward.models.stress.surface.stress_surface import surface_of
from spinward.models.stress.table_file import table_csv
from spinward.studies.problem.input_files import STRESS_TABLE_ROLE
from spinward.studies.problem.study import Study
from spinward.studies.storage.file_names import SOLVED_STRESSES
from spinward.studies.storage.input_copies import describe_sources
from spinward.studies.stress.summary import DirectCheck, StressSummary, SurfaceRecord


def solved_table_text(study: Study) -> str:
    """The content of the table that the study has made or extended."""
    table = study.machine.stresses.table
    assert table is not None
    return table_csv(table).decode()


def table_in_folder(study: Study) -> str:
    """How a machine file in the results folder names the study's table. Empty if it has none."""
    if study.has_solved_table:
        return SOLVED_STRESSES
    if STRESS_TABLE_ROLE not in study.sources:
        return ""
    file = describe_sources(study.sources)[STRESS_TABLE_ROLE]["file"]
    written = str(study.machine.choices[f"{study.machine.carrier}.stress_table"])
    _, sheet = split_sheet_reference(written)
    return f"{file}#{sheet}" if sheet else file


def summarize_stresses(
    study: Study, outputs: Mapping[str, float], check: DirectCheck | None
) -> StressSummary:
    """The summary of a study that has run, whose studied design has these `outputs`."""
    machine = study.machine
    table = machine.stresses.table
    peaks = {
        name: outputs.get(f"{machine.carrier}.hot_spot.{name}.peak_stress", math.nan)
        for name in hot_spot_names(machine)
    }
    has_peaks = not any(map(math.isnan, peaks.values()))
    if table is None or table.source == DIRECT_SOLVE:
        summary = StressSummary(source="direct solve" if has_peaks else "none")
    else:
        summary = StressSummary(
            source="table",
            file=table_in_folder(study),
            solves=int(table.solved.sum()),
            failed_solves=int((~table.solved).sum()),
            ranges={path: list(table.span(path)) for path in table.varied},
        )
        fits = {name: surface_of(table).fit(f"{name}.loaded") for name in table.hot_spots}
        if table.varied:
            summary["hot_spots"] = {
                name: SurfaceRecord(surface=fit.function.name, error=fit.error)
                for name, fit in fits.items()
            }
    if has_peaks:
        summary["hot_spot"] = max(peaks, key=lambda name: peaks[name])
    if check is not None:
        summary["direct_check"] = check
    return summary
