"""Write reference.md from the declarations of inputs, outputs and materials. Run `make docs`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import get_args, get_origin

from spinward import examples
from spinward import units as u
from spinward.io.validation import Table
from spinward.models.evaluation import declared_outputs
from spinward.models.machine_file import materials
from spinward.models.machine_file.fields import Quantity
from spinward.models.machine_file.load import parse_machine
from spinward.models.machine_file.schema import MachineFile
from spinward.models.machine_file.schema_supports import Spring

PAGE = Path(__file__).with_name("reference.md")
DEVICES = ("auto-balancer", "swing-out", "hydraulic-drive")
INTRODUCTION = """\
# Inputs, outputs and materials

`make docs` writes this page from the code's declarations. A unit here is the one that people see.
A file may use any unit of the same kind, and Python and JSON use SI. The keys that are not numbers
are in [the machine file](machine-file.md) and under [supports](supports.md), [life](life.md) and
[devices](devices.md).
"""


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows)]
    return "\n".join([f"## {title}", "", *lines, ""])


def unit(kind: u.Kind) -> str:
    return f"`{kind.shown}`" if kind.shown else ""


def inputs(schema: type[Table], prefix: str = "") -> Iterator[tuple[str, ...]]:
    for key, field in schema.model_fields.items():
        declared = next((each for each in field.metadata if isinstance(each, Quantity)), None)
        if declared is not None and not is_shared(schema, key):
            default = "required" if field.is_required() else declared.follows or "none"
            if isinstance(field.default, float):
                default = u.digits(field.default / declared.kind.factor)
            yield f"`{prefix}{key}`", unit(declared.kind), default, declared.description
        for inner in (field.annotation, *get_args(field.annotation)):
            if isinstance(inner, type) and issubclass(inner, Table):
                repeats = get_origin(field.annotation) in (list, dict)
                yield from inputs(inner, f"{prefix}{key}.{'NAME.' if repeats else ''}")


def is_shared(schema: type[Table], key: str) -> bool:
    """Whether a key stands in the table that all supports share."""
    return schema is not Spring and issubclass(schema, Spring) and key in Spring.model_fields


def outputs() -> Iterator[tuple[str, ...]]:
    """Those of machines that between them have every part that adds an output."""
    found = {}
    for text, settings in (
        (first_example("supports.md"), {"operation.orders": "[1, 2]"}),
        (examples.path("swing-bucket").read_text("utf-8") + first_example("life.md"), {}),
        (examples.path("fixed-angle").read_text("utf-8"), {}),
        *((examples.path(name).read_text("utf-8"), {}) for name in DEVICES),
    ):
        for name, output in declared_outputs(parse_machine(text.encode(), PAGE, settings)).items():
            shown = re.sub(r"(bearing|pedestal|hot_spot)\.\w+\.", r"\1.NAME.", name)
            words = re.sub(r"bearing\.\w+", "the bearing", output.description)
            found.setdefault(shown, (f"`{shown}`", unit(output.kind), words))
    families = list(dict.fromkeys(name.partition(".")[0] for name in found))
    yield from (found[n] for n in sorted(found, key=lambda n: families.index(n.partition(".")[0])))


def first_example(page: str) -> str:
    return PAGE.with_name(page).read_text("utf-8").split("```")[1].removeprefix("toml")


def library() -> Iterator[tuple[str, ...]]:
    keys = ("youngs_modulus", "density", "yield_strength", "ultimate_strength", "elongation")
    for name, entry in materials.library().items():
        origins = materials.resolve(name, {}, "")[1]
        values = [entry[key] + (" †" if "†" in origins[key] else "") for key in keys]
        yield f"`{name}`", *values, entry["source"]


def page() -> str:
    properties = ("E", "Density", "Yield", "Ultimate", "Elongation", "Source of the strengths")
    columns = ("Path", "Unit", "Default", "Meaning")
    parts = [
        INTRODUCTION,
        table("Outputs", ("Name", "Unit", "Meaning"), outputs()),
        table("Inputs", columns, inputs(MachineFile)),
        table("Inputs of every bearing and pedestal, and of the mounts", columns, inputs(Spring)),
        table("Materials", ("Name", *properties), library()),
        "† Not checked against its original. A report lists the source of every value it used.\n",
    ]
    return "\n".join(parts)


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
