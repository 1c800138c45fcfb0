"""The end of the page of a study or of one design: what its numbers rest on, and their origin."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NotRequired, TypedDict, cast

from spinward import units as u
from spinward.caveats import UNCLASSIFIED, Caveat, texts_of
from spinward.models.containment import SCREENING
from spinward.reports.components import Label, PageSection
from spinward.reports.design.sections.labelled_values import LabelledValue
from spinward.reports.design.sections.unchecked_constants import ConstantRow, constant_rows
from spinward.reports.formatting import Quantities
from spinward.reports.screening_notice import screening_notice
from spinward.reports.shown_warnings import shown_warnings
from spinward.studies.design.record import DesignRecord, stored_machine
from spinward.studies.storage.results import Results
from spinward.studies.storage.summary import Provenance


class _Correlation(TypedDict):
    inputs: list[str]
    coefficient: float


class _Summary(Provenance):
    """The keys of `summary.json` that this section reads. An analysis has no `correlations`."""

    studied_design: str
    uncertain: dict[str, str]
    correlations: NotRequired[list[_Correlation]]


@dataclass(frozen=True)
class SourcedConstant:
    """A material value or an assumed constant."""

    label: Label
    value: str
    source: str


@dataclass(frozen=True)
class OutputRow:
    """An output, with its value for each design."""

    label: Label
    values: Sequence[str]


@dataclass(frozen=True)
class AssumptionsSection:
    """The view of `assumptions.html`.

    Attributes
    ----------
    warnings
        The text of each that bears on what was asked, labelled with its severity.
    held_back, held_back_count
        The same for the others, and their number in words.
    unchecked, about_constants
        The constants that are placeholder data, and the warnings on them that are not held back.
    scatter
        The distribution of each uncertain input in words, labelled with its path.
    design_headings
        Of the columns of `outputs`.
    footer
        The input files, the seed and the versions of the software.
    """

    warnings: Sequence[LabelledValue]
    held_back: Sequence[LabelledValue]
    held_back_count: str
    unchecked: Sequence[ConstantRow]
    about_constants: Sequence[str]
    assumptions: Sequence[str]
    scatter: Sequence[LabelledValue]
    constants: Sequence[SourcedConstant]
    design_headings: Sequence[str]
    outputs: Sequence[OutputRow]
    footer: str


def assumptions_section(
    results: Results, designs: Mapping[str, DesignRecord], quantities: Quantities
) -> PageSection:
    """The section and the page's footer. `designs` are those of the `results`, by role."""
    summary = cast(_Summary, results.summary)
    studied = designs[summary["studied_design"]]
    is_analysis = "analysis" in results.summary
    # The notice on the screening model may stand at the top of the page already.
    notice = SCREENING if screening_notice(results) else ""
    model_assumptions = [text for text in studied["assumptions"] if text != notice]
    shown = shown_warnings(results.caveats)
    view = AssumptionsSection(
        warnings=_by_severity(shown.spelled_out),
        held_back=_by_severity(shown.held_back),
        held_back_count=shown.held_back_count(),
        unchecked=constant_rows(results.caveats, studied["inputs"], quantities),
        about_constants=texts_of(shown.about_constants),
        assumptions=model_assumptions + _dependence_assumptions(summary),
        scatter=[LabelledValue(path, text) for path, text in summary["uncertain"].items()],
        constants=_constants(stored_machine(results)["origins"], studied, quantities),
        design_headings=["Value"] if is_analysis else [role.capitalize() for role in designs],
        outputs=[_output_row(name, designs, quantities) for name in studied["outputs"]],
        footer=_footer(summary),
    )
    return PageSection("assumptions.html", view)


def _by_severity(caveats: Sequence[Caveat]) -> list[LabelledValue]:
    """A warning that was stored as text alone has no known severity."""
    rows = []
    for caveat in caveats:
        is_known = caveat.code != UNCLASSIFIED.code
        label = caveat.severity.value.capitalize() if is_known else "Warning"
        rows.append(LabelledValue(label, caveat.text))
    return rows


def _dependence_assumptions(summary: _Summary) -> list[str]:
    """The correlations among the uncertain inputs, and that there are no others."""
    if not summary["uncertain"]:
        return []
    sentences = [
        f"The normal scores of {' and '.join(correlation['inputs'])} have a correlation of "
        f"{u.digits(correlation['coefficient'], 3)}."
        for correlation in summary["correlations"]
    ]
    independent = "otherwise independent" if sentences else "independent"
    return [*sentences, f"Uncertain inputs are {independent} of each other."]


def _constants(
    origins: Mapping[str, str], design: DesignRecord, quantities: Quantities
) -> list[SourcedConstant]:
    return [
        SourcedConstant(
            label=quantities.label(path).with_path(),
            value=quantities.text(path, design["inputs"][path], digits=5),
            source=source,
        )
        for path, source in origins.items()
        if path in design["inputs"]
    ]


def _output_row(
    name: str, designs: Mapping[str, DesignRecord], quantities: Quantities
) -> OutputRow:
    values = []
    for design in designs.values():
        outputs = design["outputs"]
        values.append(quantities.text(name, outputs[name], digits=4) if name in outputs else "")
    return OutputRow(quantities.label(name).with_path(), values)


def _footer(summary: _Summary) -> str:
    origin = " and ".join(source["file"] for source in summary["inputs"].values())
    if summary["seed"] is not None:
        origin += f", with seed {summary['seed']}"
    versions = ", ".join(f"{name} {version}" for name, version in summary["versions"].items())
    return f"From {origin}. {versions}."
