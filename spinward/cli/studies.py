"""The commands that fetch, check and run studies."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from spinward import examples
from spinward.caveats import CaveatType, Severity, held_back_unless_about
from spinward.cli.arguments import AllWarnings, Jobs, open_design
from spinward.cli.printing import print_blocks, print_table, warn
from spinward.errors import InputError, SolveError
from spinward.io.documents import parse_toml, read_bytes

DESIGN_FAILS = CaveatType(
    "design-fails", Severity.SERIOUS, "The file is valid, but its machine cannot run as it stands."
)

Out = Annotated[Path, typer.Option(metavar="DIR", help="The folder for the results.")]
OwnModel = Annotated[
    str | None,
    typer.Option(metavar="FILE.py:FUNCTION", help="A solver of your own. Its code is run."),
]


def demo(
    out: Out = Path("spinward-demo"), jobs: Jobs = None, all_warnings: AllWarnings = False
) -> None:
    """Run the shipped lighter-shell study."""
    run([examples.path("lighter-shell")], out, jobs, all_warnings=all_warnings)


def example(name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None) -> None:
    """List the examples, or copy one here."""
    if name is None:
        print_table(list((examples.DESCRIPTIONS | examples.TABLES).items()))
        return
    for path in examples.copy(name, Path()):
        print(f"Wrote {path}")


def check(
    file: Annotated[Path, typer.Argument(help="A machine file or a study file.")],
    model: OwnModel = None,
    all_warnings: AllWarnings = False,
) -> None:
    """Validate a machine or a study, without running it."""
    from spinward.models.dynamics.operability import is_unstable
    from spinward.models.evaluation import analyze
    from spinward.studies.registry import KINDS

    keys = parse_toml(read_bytes(file), file).keys()
    if model or keys & {"machine", "case", "variables", "uncertain", *KINDS}:
        _check_study(file, model, all_warnings)
        return
    design = open_design(file)
    analysis = analyze(design)
    # Instability is a result, and a shaft without any bearing is only unfinished.
    if analysis.reason and design.machine.has("bearing") and not is_unstable(design)[0]:
        raise InputError(f"{file}: {analysis.reason}")
    print(f"{file} is a valid machine.")
    failures = [DESIGN_FAILS(analysis.reason)] if analysis.reason else []
    warn([*failures, *analysis.caveats], all_warnings)


def _check_study(file: Path, model: str | None, all_warnings: bool) -> None:
    from spinward.models.evaluation import analyze
    from spinward.studies.asked_outputs import asked_outputs, of_swept_design
    from spinward.studies.damping_caveats import unguarded_damping_caveats
    from spinward.studies.idle_inputs import unused_input_caveats
    from spinward.studies.study_file.load import load_study

    study = load_study(file, model)
    analysis = analyze(study.nominal())
    print(f"{file} is a valid study.")
    caveats = [*study.caveats, *unused_input_caveats(study), *unguarded_damping_caveats(study)]
    caveats += of_swept_design(study, analysis.caveats)
    if analysis.reason:
        caveats.insert(0, DESIGN_FAILS(f"The starting design fails. {analysis.reason}"))
    warn(held_back_unless_about(caveats, asked_outputs(study)), all_warnings)


def run(
    studies: Annotated[list[Path], typer.Argument(metavar="STUDY...", help="Study files.")],
    out: Out,
    jobs: Jobs = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler, to use its workers.")
    ] = None,
    model: OwnModel = None,
    all_warnings: AllWarnings = False,
) -> None:
    """Run studies, or go on with them. Each of several gets a folder of its own in DIR."""
    from spinward.api.studies import run_study
    from spinward.reports.terminal import not_yet_stated, terminal_summary
    from spinward.studies.run import folder_settings
    from spinward.studies.storage.file_names import REPORT
    from spinward.studies.storage.folder_lock import check_folder, folders_for_studies
    from spinward.studies.study_file.load import load_study

    folders = folders_for_studies(out, studies)
    # Every mistake shows now, and not in the middle of the night.
    loaded = {folder: load_study(path, model) for folder, path in folders.items()}
    for folder, study in loaded.items():
        check_folder(folder, study.sources, folder_settings(study))
    problems: list[str] = []
    for folder, study in loaded.items():
        prefix = ""
        if len(loaded) > 1:
            prefix = f"{folders[folder]}: "
            print(f"\n== {folders[folder]} ==")
        if study.stress and study.stress.is_needed:
            warn(study.stress.caveats)
        try:
            results = run_study(study, folder, jobs=jobs, progress=True, scheduler=scheduler)
        except KeyboardInterrupt:
            print("Stopped. The same command goes on from here.", file=sys.stderr)
            raise
        except SolveError as error:
            problems.append(f"{prefix}{error} The same command goes on from there.")
            continue
        summary = terminal_summary(results)
        print_blocks(summary)
        caveats = results.caveats if all_warnings else not_yet_stated(results.caveats, summary)
        warn(caveats, all_warnings)
        print(f"\nReport: {folder / REPORT}")
        problems += [prefix + text for text in results.problems]
    if problems:
        raise SolveError("\n".join(problems))
