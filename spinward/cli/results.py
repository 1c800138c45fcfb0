"""The commands that work on results folders."""

from pathlib import Path
from typing import Annotated

import typer

from spinward.cli.arguments import Json
from spinward.cli.printing import print_json, print_table, warn
from spinward.errors import InputError, suggest
from spinward.io.documents import write_new

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")]
_MAIN = ("sweep", "pareto", "shell", "samples")


def report(folder: Folder) -> None:
    """Rebuild the report from stored results."""
    from spinward.reports.page import write_report

    print(f"Report: {write_report(folder)}")


def compare(
    folders: Annotated[list[Path], typer.Argument(metavar="DIR...", help="Results folders.")],
    every: Annotated[bool, typer.Option("--all", help="Also what is the same in all.")] = False,
    page: Annotated[
        Path | None, typer.Option("--report", metavar="FILE", help="Write an HTML page too.")
    ] = None,
    json: Json = False,
) -> None:
    """Set results folders side by side."""
    from spinward.reports import comparison
    from spinward.studies.storage.folder import load_results, undamaged

    loaded = {str(folder): load_results(folder) for folder in folders}
    if len(loaded) < 2:
        raise InputError("compare: needs at least two different folders.")
    with undamaged(" or ".join(loaded)):
        lines = comparison.lines(loaded, every)
        if page:
            write_new({page: comparison.page(loaded, every).encode()})
    if json:
        rows = [{"group": x.group.lower(), "name": x.name, "values": x.values} for x in lines]
        print_json({"folders": list(loaded), "rows": rows})
        return
    table: list[list[str]] = []
    for before, line in zip([None, *lines], lines, strict=False):
        if before is None or before.group != line.group:
            table += [[""] * (1 + len(loaded)), [line.group, *loaded]]
        table.append([f"  {line.name}", *line.texts])
    print_table(table[1:], right=range(1, 1 + len(loaded)))
    warn(f"{name}: {text}" for name, each in loaded.items() for text in each.problems)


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
    known = {Path(name).stem: name for name in results.tables}
    wanted = (
        Path(table).stem if table else next((n for n in _MAIN if n in known), next(iter(known), ""))
    )
    if wanted not in known:
        raise InputError(f'{folder}: has no table "{wanted}". {suggest(wanted, known)}')
    export_table(results, known[wanted], file)
    print(f"Wrote {file}, from {known[wanted]}")
