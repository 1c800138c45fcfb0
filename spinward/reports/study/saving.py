"""What the recommended shell saves against the starting design's, resized, and why."""

from collections.abc import Mapping

from spinward import units as u
from spinward.reports.components import PageSection, Panel, PlainSection, Table, TerminalBlock
from spinward.reports.design.figures.drawing import rotor_drawings
from spinward.reports.formatting import listed
from spinward.studies.design.record import DesignRecord, design_records, stored_machine
from spinward.studies.saving.summary import Cause, SavingSummary, SizedShell, saving_summary
from spinward.studies.storage.json_values import number
from spinward.studies.storage.results import Results

# For each cause, its row in the table and its words in a sentence.
_CAUSES: dict[Cause, tuple[str, str]] = {
    "shape": ("Shape of the rotor", "the rotor's shape"),
    "material": ("Material", "material"),
    "other": ("Other changes", "other changes"),
    "spare_margin": ("Spare margin of the recommended shell", "spare margin"),
}
# A mass below this share of the recommended shell's counts as none.
_NEGLIGIBLE = 5e-4
_MOST_LISTED_PATHS = 3


def saving_sentences(saving: SavingSummary) -> list[str]:
    """What the shell weighs, against the resized one and by cause, and against the file's."""
    mass = saving["recommended"]["mass"]
    opening = f"The shell weighs {_mass(mass)}"
    in_file = f"The shell in the machine file weighs {_mass(saving['starting']['mass'])}"
    if "resized" not in saving:
        return [f"{opening}.", f"{in_file}, which is no fair measure.", saving["reason"]]

    baseline = (
        f"the {_mass(saving['resized']['mass'])} that the starting design needs for the same "
        "requirement"
    )
    saved = saving["mass_saved"]
    if _is_negligible(saving, saved):
        sentences = [f"{opening}, as much as {baseline}."]
    else:
        share = _share(saving, abs(saved))
        amount = f"{share} {_direction(saved)}" if share else _direction(saved)
        sentences = [f"{opening}, {amount} than {baseline}."]
    parts = [
        f"{_mass(abs(part), 3)} {_direction(part)} from {_CAUSES[cause][1]}"
        for cause, part in saving["causes"].items()
        if not _is_negligible(saving, part)
    ]
    if parts:
        sentences.append(f"By cause, that is {listed(parts)}.")

    spare = saving["starting_spare_margin"]
    if saving["starting"] == saving["recommended"]:
        sentences.append("It is the shell of the machine file.")
    elif _is_negligible(saving, spare):
        sentences.append(f"{in_file}, and just meets that requirement.")
    elif spare > 0:
        sentences.append(f"{in_file}, of which {_mass(spare, 3)} is spare margin.")
    else:
        sentences.append(f"{in_file}, and is too weak for that requirement.")
    return sentences


def saving_section(results: Results) -> PageSection | None:
    """The table of causes, and both rotors in their shells. None if no shell is recommended."""
    saving = saving_summary(results)
    if saving is None:
        return None
    is_compared = "resized" in saving
    view = PlainSection(
        anchor="saving",
        title="Where the shell's mass goes",
        lead="" if is_compared else saving["reason"],
        tables=[_table(saving)] if is_compared else [],
        panels=_rotor_panels(results, saving),
        note=_method_note(saving) if is_compared else "",
    )
    return view.on_page()


def saving_terminal(results: Results) -> list[TerminalBlock]:
    """The table of causes, and the requirement."""
    saving = saving_summary(results)
    if saving is None or "resized" not in saving:
        return []
    return [_table(saving), _requirement_sentence(saving)]


def _mass(mass: float, digits: int = 4) -> str:
    return u.show(number(mass), u.MASS, digits)


def _direction(saved: float) -> str:
    return "less" if saved > 0 else "more"


def _is_negligible(saving: SavingSummary, mass: float) -> bool:
    return abs(number(mass)) < _NEGLIGIBLE * saving["recommended"]["mass"]


def _share(saving: SavingSummary, mass: float) -> str:
    """A mass as a share of the resized shell's. Empty where that shell is next to nothing."""
    baseline = saving["resized"]["mass"]
    if baseline < 0.01 * saving["recommended"]["mass"]:
        return ""
    return f"{100 * mass / baseline:.1f} %"


def _plate(shell: SizedShell) -> str:
    return f"{u.show(shell['thickness'], u.LENGTH, 4)} of {shell['material']}"


def _table(saving: SavingSummary) -> Table:
    """From the machine file's shell to the recommended one. The masses add up down the table."""

    def change(saved: float) -> tuple[str, str]:
        if _is_negligible(saving, saved):
            return "none", ""
        sign = "−" if saved > 0 else "+"
        share = _share(saving, abs(saved))
        return f"{sign}{_mass(abs(saved), 3)}", f"{sign}{share}" if share else ""

    def shell_row(label: str, shell: SizedShell, share: str = "") -> tuple[str, ...]:
        return label, _plate(shell), _mass(shell["mass"]), share

    spare = saving["starting_spare_margin"]
    resizing = "Its spare margin" if spare > 0 else "What it lacks to meet the requirement"
    rows = [
        ("Shell", "", "Mass", "Change"),
        shell_row("In the machine file", saving["starting"]),
        (resizing, "", change(spare)[0], ""),
        shell_row("Starting design, resized", saving["resized"]),
    ]
    for cause, saved in saving["causes"].items():
        paths = saving["changed"].get(cause, [])
        rows.append((_CAUSES[cause][0], _paths_text(paths), *change(saved)))
    rows.append(shell_row("Recommended", saving["recommended"], change(saving["mass_saved"])[1]))
    return Table(rows, text_columns=2, highlighted_row=len(rows) - 1)


def _paths_text(paths: list[str]) -> str:
    if len(paths) > _MOST_LISTED_PATHS:
        return f"{paths[0]} and {len(paths) - 1} more"
    return ", ".join(paths)


def _requirement_sentence(saving: SavingSummary) -> str:
    return f"A resized shell is just thick enough for {listed(saving['requirements'])}."


def _method_note(saving: SavingSummary) -> str:
    return (
        f"{_requirement_sentence(saving)} The changes are made in the table's order, and the shell "
        "is resized after each. Spare margin is thickness beyond that: from a stock size, another "
        "requirement, or the allowance for sampling. Changes in per cent are of the resized "
        "starting design's shell."
    )


def _rotor_panels(results: Results, saving: SavingSummary) -> list[Panel]:
    records = design_records(results)
    starting_shell = saving.get("resized", saving["starting"])
    shells = {"starting": starting_shell, "recommended": saving["recommended"]}
    designs = {
        role: _with_shell(records.get(role, records["starting"]), shell)
        for role, shell in shells.items()
    }
    figures = rotor_drawings(stored_machine(results), designs)
    titles = {
        "starting": f"Starting rotor, with its shell{' resized' if 'resized' in saving else ''}",
        "recommended": "Recommended rotor and shell",
    }
    return [
        Panel(f"rotor.{role}", titles[role], figures[role], _rotor_note(designs[role], shell))
        for role, shell in shells.items()
    ]


def _with_shell(design: DesignRecord, shell: SizedShell) -> DesignRecord:
    sizes: Mapping[str, float] = {
        "containment.thickness": shell["thickness"],
        "containment.inner_radius": shell["inner_radius"],
        "containment.height": shell["height"],
    }
    resized = design.copy()
    resized["inputs"] = {**design["inputs"], **sizes}
    return resized


def _rotor_note(design: DesignRecord, shell: SizedShell) -> str:
    sentences = [f"Shell: {_plate(shell)}."]
    outputs = design["outputs"]
    for name, part in (("bucket.mass", "bucket"), ("disc.empty_mass", "rotor")):
        if name in outputs:
            sentences.append(f"Empty {part}: {_mass(outputs[name], 3)}.")
    if "containment.energy" in outputs:
        sentences.append(f"Fragment: {u.show(outputs['containment.energy'], u.ENERGY, 4)}.")
    if "bucket.mass" in design["inputs"]:
        sentences.append("The bucket has no [bucket.shape], so it is drawn as a symbol.")
    return " ".join(sentences)
