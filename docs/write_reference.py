"""Write the manual's generated pages from the declarations in the code. Run `make docs`."""

import importlib
import inspect
import pkgutil
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import get_args, get_origin

from pydantic.fields import FieldInfo

import spinward
from spinward import examples, units
from spinward.analyses.result import Result
from spinward.caveats import CaveatType, Severity
from spinward.io.validation import Table
from spinward.models.evaluation import declared_outputs
from spinward.models.machine import Machine
from spinward.models.machine_file import materials
from spinward.models.machine_file.fields import Quantity
from spinward.models.machine_file.load import parse_machine
from spinward.models.machine_file.schema import MachineFile
from spinward.models.machine_file.schema_supports import Spring

Row = tuple[str, ...]

DOCS = Path(__file__).parent
INPUTS_AND_OUTPUTS_PAGE = DOCS / "reference" / "inputs-and-outputs.md"
FUNCTIONS_PAGE = DOCS / "reference" / "functions.md"
WARNINGS_PAGE = DOCS / "reference" / "warnings.md"

INPUTS_AND_OUTPUTS_INTRODUCTION = """\
# Inputs, outputs and materials

`make docs` generates this page from the code. The units shown are the display units. A file may use
any unit of the same dimension, and Python and JSON use SI. For non-numeric keys, see
[the machine file](machine-file.md), [supports](supports.md), [life](../how-to/estimate-life.md) and
[devices](../how-to/devices.md).
"""
MATERIALS_FOOTNOTE = """\
† Not checked against its original source. Each report lists the source of every value that it uses.
"""
WARNINGS_INTRODUCTION = """\
# Warnings

`make docs` generates this page from the code. Every warning has a code that never changes, and
[the results](results.md#warnings) store it with the severity and the affected outputs.

- `serious`: the design is unsafe or cannot run, or a result may be wrong on the unsafe side.
- `caution`: a result is less certain than it looks, or some input was not used.
- `notice`: a result depends on placeholder data, or on an assumption that you can replace.

## Which warnings are shown

The terminal, the report and a notebook show the warnings that bear on what was asked, most serious
first. One line counts the others, and says how many of them are serious. `--all-warnings` prints
every warning in full, and the report has the others in a folded list at its end. `summary.json`,
`--json` and a result's `warnings` in Python always have them all. The terminal does not repeat a
warning that its summary has just stated, unless it is serious.

| Warning | Shown |
| --- | --- |
| Of a section of the study, of an input file, or about the whole result | Always |
| Of a model, about some outputs | If the study asks for one of them |
| `serious`, about a design that `[optimize]` or `[shell]` recommends | Always |
| About a shell that `[shell]` replaces | If another section studies that shell |
| That a sweep's starting design misses a limit | If asked for, and `require` does not judge it |

A study asks for its outputs, objectives and requirements, for the outputs inside its statistics and
derived outputs, and for those that its own model needs. `[shell]` asks for the shell's mass,
capacity and margin, and for the rotor's life. `[optimize]` also asks for the figures in its table:
the shell's mass and margin, the rotor's life, the transmitted force and the peak displacement. An
answer that gives the rotor's life asks for the machine's too, where that is shorter. The models'
warnings are about one design, the recommended one or else the starting one, and not about each row
of a sweep.

Unchecked constants, which are placeholder data, share one line. It names those that bear on what
was asked, and `materials.7075-T73.fatigue (7)` stands for seven of that table. The report lists all
of them with their values, their origins and what they bear on.

The notice on the shell's screening model is printed, and opens the report, whenever a study asks
for an output of the shell or varies one of its inputs.
"""
FUNCTIONS_INTRODUCTION = """\
# Functions

`make docs` generates this page from the docstrings. Every name here belongs to `spinward`. See
[Python](python.md) for designs and studies, and [analyses and fits from
Python](../how-to/analyse-from-python.md) for units, DataFrames and warnings.
"""
WIDTH = 100
TABLE_HEADINGS = {"Parameters": "Argument", "Attributes": "Attribute", "Raises": "Raises"}
# Of these classes, only some members are public. The others serve the package itself.
PUBLIC_MEMBERS = {"Machine": ("replace", "save", "to_dict"), "Study": ()}
SECTION_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
MATERIAL_COLUMNS = {
    "youngs_modulus": "E",
    "density": "Density",
    "yield_strength": "Yield",
    "ultimate_strength": "Ultimate",
    "elongation": "Elongation",
}


def markdown_section(title: str, header: Sequence[str], rows: Iterable[Row]) -> str:
    """A heading and a table under it."""
    lines = [f"## {title}", ""]
    for row in (header, ["---"] * len(header), *rows):
        cells = [cell.replace("|", r"\|") for cell in row]
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


def unit_cell(kind: units.Kind) -> str:
    return f"`{kind.shown}`" if kind.shown else ""


def default_cell(field: FieldInfo, quantity: Quantity) -> str:
    """An input's default: a number in its display unit, or the input that it follows."""
    if field.is_required():
        return "required"
    if isinstance(field.default, float):
        return units.digits(field.default / quantity.kind.factor)
    return quantity.follows or "none"


def is_common_support_key(schema: type[Table], key: str) -> bool:
    """Whether a support inherits this key. Such keys are listed once, in their own table."""
    return schema is not Spring and issubclass(schema, Spring) and key in Spring.model_fields


def input_rows(schema: type[Table], prefix: str = "") -> Iterator[Row]:
    """The numeric inputs of a table of the machine file, and of the tables within it."""
    for key, field in schema.model_fields.items():
        quantities = [item for item in field.metadata if isinstance(item, Quantity)]
        if quantities and not is_common_support_key(schema, key):
            quantity = quantities[0]
            default = default_cell(field, quantity)
            yield f"`{prefix}{key}`", unit_cell(quantity.kind), default, quantity.description

        is_repeated = get_origin(field.annotation) in (list, dict)
        inner_prefix = f"{prefix}{key}.NAME." if is_repeated else f"{prefix}{key}."
        for inner in (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, Table):
                yield from input_rows(inner, inner_prefix)


def first_toml_block(page: str) -> str:
    text = (DOCS / page).read_text("utf-8")
    return text.split("```")[1].removeprefix("toml")


def example_text(name: str) -> str:
    return examples.path(name).read_text("utf-8")


def sample_machines() -> Iterator[Machine]:
    """Machines that between them have every part that adds an output."""

    def parse(text: str, overrides: dict[str, str]) -> Machine:
        return parse_machine(text.encode(), INPUTS_AND_OUTPUTS_PAGE, overrides)

    yield parse(first_toml_block("reference/supports.md"), {"operation.orders": "[1, 2]"})
    yield parse(example_text("swing-bucket") + first_toml_block("how-to/estimate-life.md"), {})
    yield parse(example_text("pico21") + first_toml_block("how-to/other-orders.md"), {})
    for name in ("fixed-angle", "auto-balancer", "swing-out", "hydraulic-drive"):
        yield parse(example_text(name), {})
    for name in ("shaped-bucket", "shaped-rotor"):
        yield parse(example_text(name), {})


def output_rows() -> Iterator[Row]:
    """Every output, grouped by the first part of its name. NAME replaces a part's own name."""
    rows_by_group: dict[str, dict[str, Row]] = {}
    for machine in sample_machines():
        for name, output in declared_outputs(machine).items():
            generic_name = re.sub(r"(bearing|pedestal|hot_spot)\.\w+\.", r"\1.NAME.", name)
            description = re.sub(r"bearing\.\w+", "the bearing", output.description)
            if ".hot_spot." in name:
                description = re.sub(r"at the \w+$", "at the hot spot", description)
            row = (f"`{generic_name}`", unit_cell(output.kind), description)
            group = name.partition(".")[0]
            rows_by_group.setdefault(group, {}).setdefault(generic_name, row)
    for rows in rows_by_group.values():
        yield from rows.values()


def material_rows() -> Iterator[Row]:
    for name, entry in materials.library().items():
        sources = materials.resolve_material(name, {}, "")[1]
        values = []
        for key in MATERIAL_COLUMNS:
            is_unchecked = "†" in sources[key]
            values.append(f"{entry[key]} †" if is_unchecked else entry[key])
        yield f"`{name}`", *values, entry["source"]


def inputs_and_outputs_page() -> str:
    input_header = ("Path", "Unit", "Default", "Meaning")
    material_header = ("Name", *MATERIAL_COLUMNS.values(), "Source of the strengths")
    parts = [
        INPUTS_AND_OUTPUTS_INTRODUCTION,
        markdown_section("Outputs", ("Name", "Unit", "Meaning"), output_rows()),
        markdown_section("Inputs", input_header, input_rows(MachineFile)),
        markdown_section("Inputs common to all supports", input_header, input_rows(Spring)),
        markdown_section("Materials", material_header, material_rows()),
        MATERIALS_FOOTNOTE,
    ]
    return "\n".join(parts)


def caveat_types() -> list[CaveatType]:
    """Every module-level `CaveatType` of the package, by severity and then by code."""
    # Keyed by identity: a type that several modules import counts once, but a copy counts again.
    types_by_identity: dict[int, CaveatType] = {}
    for module in pkgutil.walk_packages(spinward.__path__, prefix="spinward."):
        if module.name.endswith(".__main__"):  # Importing it would run the command line.
            continue
        if ".finite_elements.solver." in module.name:  # It needs NGSolve, and has no warnings.
            continue
        for value in vars(importlib.import_module(module.name)).values():
            if isinstance(value, CaveatType):
                types_by_identity[id(value)] = value
    severities = list(Severity)
    return sorted(
        types_by_identity.values(),
        key=lambda caveat_type: (severities.index(caveat_type.severity), caveat_type.code),
    )


def warnings_page() -> str:
    rows = [
        (f"`{caveat_type.code}`", caveat_type.severity.value, caveat_type.meaning)
        for caveat_type in caveat_types()
    ]
    table = markdown_section("Codes", ("Code", "Severity", "Meaning"), rows)
    return f"{WARNINGS_INTRODUCTION}\n{table}"


def sections_of(documented: object) -> dict[str, str]:
    """The parts of a docstring in NumPy's style, by heading. The text before them is under ""."""
    opening, *rest = SECTION_HEADING.split(inspect.cleandoc(documented.__doc__ or ""))
    sections = {"": opening, **dict(zip(rest[::2], rest[1::2], strict=True))}
    return {heading: text.strip("\n") for heading, text in sections.items()}


def entries_of(section: str) -> Iterator[tuple[list[str], str]]:
    """The names in each entry of a section such as Parameters, and what is said of them."""
    for entry in re.split(r"\n+(?=\S)", section) if section else ():
        names, _, description = entry.partition("\n")
        yield names.split(", "), " ".join(description.split())


def signature_of(name: str, function: Callable[..., object]) -> str:
    """Its arguments and their defaults, without the types, which the descriptions give."""
    signature = inspect.signature(function)
    parameters = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    plain = signature.replace(parameters=parameters, return_annotation=signature.empty)
    lines = textwrap.wrap(f"{name}{plain}".replace("'", '"'), WIDTH, subsequent_indent="    ")
    return "\n".join(["```text", *lines, "```"])


def with_links(text: str) -> str:
    """A text in which each public class links to its entry."""
    for name in spinward.__all__:
        if name[0].isupper():
            text = text.replace(f"`{name}`", f"[`{name}`](#{name.lower()})")
    return text


def docstring_parts(documented: object) -> Iterator[str]:
    """A docstring as paragraphs and tables."""
    for heading, text in sections_of(documented).items():
        if heading in TABLE_HEADINGS:
            lines = [f"| {TABLE_HEADINGS[heading]} | Meaning |", "|---|---|"]
            for names, description in entries_of(text):
                listed = ", ".join(f"`{name}`" for name in names)
                escaped = description.replace("|", r"\|")
                lines.append(f"| {listed} | {escaped} |")
            yield "\n".join(lines)
        elif heading == "Examples":
            yield f"```text\n{text}\n```"
        elif heading:
            yield f"**{heading}:** {with_links(text)}"
        else:
            yield text


def function_parts(name: str, function: Callable[..., object], level: int) -> Iterator[str]:
    yield f"{'#' * level} `{name}`"
    yield signature_of(name, function)
    yield from docstring_parts(function)


def property_table(documented: type) -> Iterator[str]:
    """The public properties that have a docstring of their own, if there are any."""
    rows = [
        f"| `{name}` | {' '.join(member.__doc__.split())} |"
        for name, member in vars(documented).items()
        if isinstance(member, property) and member.__doc__ and not name.startswith("_")
    ]
    if rows:
        yield "\n".join(["| Property | Meaning |", "|---|---|", *rows])


def class_parts(name: str, documented: type) -> Iterator[str]:
    yield f"### `{name}`"
    if name in PUBLIC_MEMBERS:
        yield sections_of(documented)[""]
    else:
        yield from docstring_parts(documented)
        yield from property_table(documented)
    if documented is not Result and issubclass(documented, Result):
        yield "It also has all that [every result](#result) has."
    own_methods = [key for key, member in vars(documented).items() if inspect.isfunction(member)]
    for method in PUBLIC_MEMBERS.get(name, own_methods):
        if not method.startswith("_"):
            yield from function_parts(f"{name}.{method}", getattr(documented, method), level=4)


def public_names() -> dict[str, list[str]]:
    """The names of `spinward.__all__`, under the headings of the page."""
    groups: dict[str, list[str]] = {
        "Designs and studies": [],
        "Analyses and fits": [],
        "Classes": [],
        "Results of analyses and fits": [],
        "Errors and warnings": [],
    }
    for name in spinward.__all__:
        member = getattr(spinward, name)
        if not callable(member):
            continue
        is_of_analysis = member.__module__.startswith("spinward.analyses.")
        if not inspect.isclass(member):
            heading = "Analyses and fits" if is_of_analysis else "Designs and studies"
        elif issubclass(member, Exception):
            heading = "Errors and warnings"
        else:
            heading = "Results of analyses and fits" if is_of_analysis else "Classes"
        groups[heading].append(name)
    return groups


def functions_page() -> str:
    groups = public_names()
    contents = ["| Group | Names |", "|---|---|"]
    for heading, names in groups.items():
        links = ", ".join(f"[`{name}`](#{name.lower()})" for name in names)
        contents.append(f"| {heading} | {links} |")
    parts = [FUNCTIONS_INTRODUCTION.rstrip(), "\n".join(contents)]
    for heading, names in groups.items():
        parts.append(f"## {heading}")
        if heading == "Results of analyses and fits":
            parts += class_parts("Result", Result)
        for name in names:
            member = getattr(spinward, name)
            if inspect.isclass(member):
                parts += class_parts(name, member)
            else:
                parts += function_parts(name, member, level=3)
    return "\n\n".join(parts) + "\n"


GENERATED_PAGES = {
    INPUTS_AND_OUTPUTS_PAGE: inputs_and_outputs_page,
    FUNCTIONS_PAGE: functions_page,
    WARNINGS_PAGE: warnings_page,
}


if __name__ == "__main__":
    for path, generate in GENERATED_PAGES.items():
        path.write_text(generate(), encoding="utf-8")
