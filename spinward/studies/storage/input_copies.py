"""The copies of its input files that a results folder keeps."""

import hashlib
from collections.abc import Mapping
from typing import TypedDict

from spinward.studies.problem.input_files import Source
from spinward.studies.registry import result_files
from spinward.studies.storage.file_names import (
    CASE_FILE_PREFIXES,
    DESIGNS,
    RECOMMENDED,
    REPORT,
    SOLVED_STRESSES,
    SUMMARY,
)

Sources = Mapping[str, Source]
"""The input files by their role, such as "study" or "machine"."""


class InputCopy(TypedDict):
    """The name of an input file's copy, and a hash of its content."""

    file: str
    sha256: str


def describe_sources(sources: Sources) -> dict[str, InputCopy]:
    """The copy of each input file. One whose name is taken gets its role in front."""
    taken = {SUMMARY, DESIGNS, RECOMMENDED, REPORT, SOLVED_STRESSES}
    has_cases = any(role.startswith("case-") for role in sources)
    copies = {}
    for role, source in sources.items():
        name = source.name
        if role not in ("study", "machine"):
            taken |= result_files()
        elif not name.lower().endswith(".toml"):
            name += ".toml"
        is_of_case = has_cases and name.lower().startswith(CASE_FILE_PREFIXES)
        if name.lower() in taken or is_of_case:
            name = f"{role}-{name}"
        taken.add(name.lower())
        copies[role] = InputCopy(file=name, sha256=hashlib.sha256(source.content).hexdigest())
    return copies
