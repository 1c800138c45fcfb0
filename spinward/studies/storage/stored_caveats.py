"""Warnings as a results folder stores them: as text, and beside it with their codes."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict, replace
from typing import Any, NotRequired, TypedDict

from spinward.caveats import (
    PLACEHOLDER_DATA,
    UNCLASSIFIED,
    Caveat,
    CaveatType,
    Severity,
    UncheckedConstant,
    texts_of,
)

OUTPUTS_FAILED = CaveatType(
    "outputs-failed", Severity.SERIOUS, "Some outputs of the design could not be computed."
)

# How folders without `constants` word a warning about placeholder data.
_STORED_PLACEHOLDER = re.compile(
    r"(?P<subject>.+?) rests on a (?:stand-in|placeholder) for (?P<names>.+?): (?P<origin>.+)\."
)


class WarningDetail(TypedDict):
    """A `Caveat` in JSON. Its last two keys are there only where they say something."""

    code: str
    severity: str
    text: str
    outputs: list[str]
    constants: NotRequired[list[dict[str, str]]]
    held_back: NotRequired[bool]


class StoredWarnings(TypedDict):
    """The two keys that `summary.json`, and each design in `designs.json`, have for warnings."""

    warnings: list[str]
    warning_details: list[WarningDetail]


def store_caveats(caveats: Iterable[Caveat]) -> StoredWarnings:
    """Both keys, with the same warnings in the same order."""
    listed = list(caveats)
    details = [_detail(caveat) for caveat in listed]
    return StoredWarnings(warnings=texts_of(listed), warning_details=details)


def _detail(caveat: Caveat) -> WarningDetail:
    detail = WarningDetail(
        code=caveat.code,
        severity=caveat.severity.value,
        text=caveat.text,
        outputs=list(caveat.outputs),
    )
    if caveat.constants:
        detail["constants"] = [asdict(constant) for constant in caveat.constants]
    if caveat.held_back:
        detail["held_back"] = True
    return detail


def load_caveats(stored: Mapping[str, Any]) -> list[Caveat]:
    """The warnings of a summary or of a design. The texts under `warnings` decide which exist."""
    details = {detail["text"]: detail for detail in stored.get("warning_details", ())}
    caveats = []
    for text in stored["warnings"]:
        detail = details.get(text)
        if detail is None or detail["severity"] not in tuple(Severity):
            caveat = _from_text_alone(text)
        else:
            caveat = _from_detail(detail)
        if caveat.code == PLACEHOLDER_DATA.code and not caveat.constants:
            caveat = replace(caveat, constants=_constants_in(text))
        caveats.append(caveat)
    return caveats


def _from_detail(detail: WarningDetail) -> Caveat:
    constants = [
        UncheckedConstant(entry["name"], entry["value"], entry["origin"], entry["subject"])
        for entry in detail.get("constants", ())
    ]
    return Caveat(
        code=detail["code"],
        severity=Severity(detail["severity"]),
        text=detail["text"],
        outputs=tuple(detail["outputs"]),
        constants=tuple(constants),
        held_back=detail.get("held_back", False),
    )


def _constants_in(text: str) -> tuple[UncheckedConstant, ...]:
    """The constants that a stored sentence names. A bare key is in the table of the one before."""
    parts = _STORED_PLACEHOLDER.fullmatch(text)
    if parts is None:
        return ()
    constants = []
    table = ""
    for name in parts["names"].split(", "):
        if "." in name:
            table = name.rpartition(".")[0]
        elif table and " " not in name:
            name = f"{table}.{name}"
        constants.append(UncheckedConstant(name, "", parts["origin"], parts["subject"]))
    return tuple(constants)


def _from_text_alone(text: str) -> Caveat:
    """Classify a warning of a folder that was written before warnings had codes.

    These sentences are part of that stored format, so they never follow a change of wording.
    """
    if "rests on a stand-in for" in text:
        return PLACEHOLDER_DATA(text)
    if text.startswith("Some outputs failed. "):
        return OUTPUTS_FAILED(text)
    return UNCLASSIFIED(text)
