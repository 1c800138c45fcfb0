"""Tables for people and JSON for programs. Both go to standard output, and warnings do not."""

import json
import math
import sys
from collections.abc import Collection, Iterable, Sequence
from typing import Any


def print_table(rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> None:
    """Plain aligned columns, which are never cut short. Those in `right` are flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = enumerate(zip(row, widths, strict=True))
        print("  ".join(c.rjust(w) if i in right else c.ljust(w) for i, (c, w) in cells).rstrip())


def print_json(document: dict[str, Any]) -> None:
    """Valid JSON, in which a number that is not finite is null."""
    print(json.dumps(_finite(document), indent=2, allow_nan=False))


def _finite(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _finite(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_finite(each) for each in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def warn(texts: Iterable[str]) -> None:
    sys.stdout.flush()
    for text in texts:
        print(f"Warning: {text}", file=sys.stderr)
