"""Every output of one design."""

from spinward.analyses.arguments import (
    Changes,
    FilePath,
    MachineLike,
    is_file_with_settings,
    open_design,
)
from spinward.analyses.from_python import public
from spinward.analyses.result import Result
from spinward.io.mappings import as_path
from spinward.models import evaluation
from spinward.models.batch import Batch
from spinward.reports.components import Figure, TerminalBlock
from spinward.reports.design.terminal.outputs import analysis_blocks
from spinward.studies.design.missing_inputs import missing_input_caveats


class DesignAnalysis(Result):
    """What `analyze` returns. `result["containment.margin"]` is one output, in SI.

    Its figures are those of the design's report, such as "drawing.starting", "campbell" and
    "mode.1". They are computed when the first is asked for.

    Attributes
    ----------
    outputs
        Every output by its name, in SI.
    assumptions
        What the models take for granted, in sentences.
    """

    def __init__(self, design: Batch, analysis: evaluation.Analysis) -> None:
        caveats = [*analysis.caveats, *missing_input_caveats(design)]
        failure = f"{design.machine.source}: {analysis.reason}" if analysis.reason else ""
        super().__init__(analysis.values, caveats, failure=failure)
        self._design = design
        self._analysis = analysis
        self._figures: dict[str, Figure] = {}

    @property
    def outputs(self) -> dict[str, float]:
        return self.to_dict()

    @property
    def assumptions(self) -> list[str]:
        return [remark.text for remark in self._analysis.remarks if not remark.warning]

    def _summary(self) -> list[TerminalBlock]:
        return analysis_blocks(self._analysis)

    def _draw(self) -> dict[str, Figure]:
        from spinward.api.studies import figures
        from spinward.studies.design.analysis import analysis_results
        from spinward.studies.design.recording import DIAGRAM_FAILED

        if not self._figures:
            results = analysis_results(self._design, self._analysis, {}, {})
            self._caveats += [each for each in results.caveats if each.code == DIAGRAM_FAILED.code]
            self._figures = figures(results)
        return dict(self._figures)


@public
def analyze(
    machine: MachineLike, *, set: Changes | None = None, out: FilePath | None = None
) -> DesignAnalysis:
    """Every output of one design, with its warnings and its diagrams.

    Parameters
    ----------
    machine
        A `Machine`, or what `load_machine` takes.
    set
        New values of inputs by path, as for `Machine.replace`.
    out
        A folder for a report with every plot.

    Returns
    -------
    A `DesignAnalysis`.

    Raises
    ------
    SolveError
        If any output fails. `evaluate` gives the others.
    """
    design = open_design(machine, set)
    if out is None:
        return DesignAnalysis(design, evaluation.analyze(design))

    from spinward.api.designs import report_design

    folder = as_path(out, "--out")
    if is_file_with_settings(machine, set):
        analysis = report_design(design, as_path(machine, "machine"), dict(set or {}), folder)
    else:
        analysis = report_design(design, None, {}, folder)
    return DesignAnalysis(design, analysis)
