"""What a caller in Python gets: errors that name arguments, and warnings through `warnings`."""

import inspect
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec, TypeVar, cast

from spinward.analyses.result import Result, failure_of
from spinward.analyses.wording import in_python_words, reworded
from spinward.caveats import Caveat, Severity, texts_of
from spinward.errors import SolveError, SpinwardError, SpinwardWarning
from spinward.io.spreadsheet.implied_units import READ_AS_SI

if TYPE_CHECKING:
    import pandas as pd

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def public(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Reword a function's errors, emit its warnings, and raise if a part of its result failed."""

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        try:
            returned = function(*args, **kwargs)
        except SpinwardError as error:
            error.args = (in_python_words(str(error)),)
            raise
        for text in _texts_to_emit(returned):
            warnings.warn(text, SpinwardWarning, stacklevel=2)
        if isinstance(returned, Result) and failure_of(returned):
            failed = SolveError(failure_of(returned))
            failed.add_note("spinward.evaluate gives the outputs that can be computed.")
            raise failed
        return returned

    return call


def for_command(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """A `public` function without those additions, for a command that prints all of that itself."""
    return cast(Callable[Arguments, Returned], inspect.unwrap(function))


def as_data_frame(
    rows: Sequence[Mapping[str, object]], columns: Sequence[str], caveats: Iterable[Caveat]
) -> "pd.DataFrame":
    """A table with its warnings in `attrs`, as plain values, which pandas can copy and store."""
    import pandas as pd

    table = pd.DataFrame(list(rows), columns=list(columns))
    kept = reworded(caveats)
    table.attrs["warnings"] = texts_of(kept)
    table.attrs["caveats"] = [
        {"code": caveat.code, "severity": caveat.severity.value, "text": caveat.text}
        for caveat in kept
    ]
    return table


def _texts_to_emit(returned: object) -> list[str]:
    """The serious warnings. A DataFrame does not show its own, so its cautions count too."""
    if isinstance(returned, Result):
        # Hz that were read as rad/s give numbers that look right, so that warning counts as well.
        return [
            caveat.text
            for caveat in returned.caveats
            if caveat.severity is Severity.SERIOUS or caveat.code == READ_AS_SI.code
        ]
    caveats = cast("pd.DataFrame", returned).attrs["caveats"]
    return [caveat["text"] for caveat in caveats if caveat["severity"] != Severity.NOTICE]
