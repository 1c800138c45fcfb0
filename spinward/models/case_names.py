"""How the outputs of several cases are named: `case.NAME.OUTPUT`, `least(…)` and `most(…)`."""

import re

EXTREMES = ("least", "most")

_EXTREME = re.compile(r"(least|most) ?\( ?(.*?) ?\)")


def in_case(case: str, name: str) -> str:
    """The name of one case's output or input."""
    return f"case.{case}.{name}"


def split_case(name: str) -> tuple[str, str]:
    """The case and the output of `case.NAME.OUTPUT`. Any other name has an empty case."""
    if not name.startswith("case."):
        return "", name
    case, _, output = name.removeprefix("case.").partition(".")
    return (case, output) if case and output else ("", name)


def split_extreme(name: str) -> tuple[str, str]:
    """The word and the output of `least(OUTPUT)` or `most(OUTPUT)`. Any other has an empty word."""
    call = _EXTREME.fullmatch(name)
    return (call[1], call[2]) if call else ("", name)


def plain_name(name: str) -> str:
    """The output of a single machine from which a name is taken."""
    _, name = split_extreme(name)
    _, name = split_case(name)
    return name
