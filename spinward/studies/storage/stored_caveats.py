"""Warnings as a results folder stores them: as text, and beside it with their codes."""

from collections.abc import Iterable, Mapping
from typing import Any, TypedDict

from spinward.caveats import PLACEHOLDER_DATA, UNCLASSIFIED, Caveat, CaveatType, Severity, texts_of

OUTPUTS_FAILED = CaveatType(
    "outputs-failed", Severity.SERIOUS, "Some outputs of the design could not be computed."
)


class WarningDetail(TypedDict):
    """A `Caveat` in JSON."""

    code: str
    severity: str
    text: str
    outputs: list[str]


class StoredWarnings(TypedDict):
    """The two keys that `summary.json`, and each design in `designs.json`, have for warnings."""

    warnings: list[str]
    warning_details: list[WarningDetail]


def store_caveats(caveats: Iterable[Caveat]) -> StoredWarnings:
    """Both keys, with the same warnings in the same order."""
    listed = list(caveats)
    details = [
        WarningDetail(
            code=caveat.code,
            severity=caveat.severity.value,
            text=caveat.text,
            outputs=list(caveat.outputs),
        )
        for caveat in listed
    ]
    return StoredWarnings(warnings=texts_of(listed), warning_details=details)


def load_caveats(stored: Mapping[str, Any]) -> list[Caveat]:
    """The warnings of a summary or of a design. The texts under `warnings` decide which exist."""
    details = {detail["text"]: detail for detail in stored.get("warning_details", ())}
    caveats = []
    for text in stored["warnings"]:
        detail = details.get(text)
        if detail is None or detail["severity"] not in tuple(Severity):
            caveats.append(_from_text_alone(text))
        else:
            severity = Severity(detail["severity"])
            caveats.append(Caveat(detail["code"], severity, text, tuple(detail["outputs"])))
    return caveats


def _from_text_alone(text: str) -> Caveat:
    """Classify a warning of a folder that was written before warnings had codes.

    These sentences are part of that stored format, so they never follow a change of wording.
    """
    if "rests on a stand-in for" in text:
        return PLACEHOLDER_DATA(text)
    if text.startswith("Some outputs failed. "):
        return OUTPUTS_FAILED(text)
    return UNCLASSIFIED(text)
