"""The commands that work on results folders."""

from pathlib import Path
from typing import Annotated

import typer

from spinward.cli.arguments import AllWarnings, Json
from spinward.cli.printing import print_blocks, print_json, print_to_standard_error, warn
from spinward.errors import InputError, suggest
from spinward.io.documents import write_new

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")]
# Without --table, `export` writes the first of these that the results have.
_DEFAULT_TABLES = ("sweep", "pareto", "shell", "samples")


def report(folder: Folder, all_warnings: AllWarnings = False) -> None:
    """Rebuild the report from stored results, and repeat their warnings."""
    from spinward.reports.page import write_report
    from spinward.studies.storage.folder import load_results

    page = write_report(folder)
    results = load_results(folder)
    print_to_standard_error(f"Problem: {text}" for text in results.problems)
    warn(results.caveats, all_warnings)
    print(f"Report: {page}")


def compare(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Results folders.")],
    include_equal: Annotated[
        bool, typer.Option("--all", help="Also what is the same in all.")
    ] = False,
    page: Annotated[
        Path | None, typer.Option("--report", metavar="FILE", help="Write an HTML page too.")
    ] = None,
    json: Json = False,
) -> None:
    """Set results folders side by side."""
    from spinward.reports import comparison
    from spinward.studies.storage.folder import explain_damaged_results, load_results

    loaded = {str(folder): load_results(folder) for folder in folders}
    if len(loaded) < 2:
        raise InputError("compare: needs at least two different folders.")
    with explain_damaged_results(" or ".join(loaded)):
        rows = comparison.comparison_rows(loaded, include_equal)
        if page:
            write_new({page: comparison.render_comparison(loaded, rows).encode()})
    if json:
        entries = [
            {"group": row.group.lower(), "name": row.name, "values": row.values} for row in rows
        ]
        print_json({"folders": list(loaded), "rows": entries})
        return
    print_blocks([comparison.comparison_table(loaded, rows)])
    warn(comparison.problem_caveats(loaded))


def export(
    folder: Folder,
    file: Annotated[Path, typer.Argument(help="A new file that ends in .csv, .parquet or .xlsx.")],
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="Such as sweep, pareto or samples.")
    ] = None,
) -> None:
    """Write a table of some results in another form."""
    from spinward.studies.storage.folder import export_table, load_results

    results = load_results(folder)
    files = {Path(name).stem: name for name in results.tables}
    if table:
        wanted = Path(table).stem
    else:
        candidates = [name for name in (*_DEFAULT_TABLES, *files) if name in files]
        wanted = candidates[0] if candidates else ""
    if wanted not in files:
        raise InputError(f'{folder}: has no table "{wanted}". {suggest(wanted, files)}')
    export_table(results, files[wanted], file)
    print(f"Wrote {file}, from {files[wanted]}")
