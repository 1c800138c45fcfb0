"""The top of every page: its first screen, and which of the alerts stand on it."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from spinward.caveats import UNCLASSIFIED, Caveat, Severity
from spinward.reports.components import Alerts, FirstScreen, PageSection

MOST_KEY_FIGURES = 4
UNFIT_STEP = (
    "Do not build this design. Change it as the verdict above says, and run the study again."
)

# Beyond so many characters in all, each warning is cut to its first sentence.
_MOST_CHARACTERS = 480
_MOST_WARNINGS = 6
_END_OF_SENTENCE = re.compile(r"(?<=\.) (?=[A-Z])")


@dataclass(frozen=True)
class Opening:
    """The view of `templates/first_screen.html`.

    Attributes
    ----------
    verdict
        Why the design is unfit for service, if it is. It stands above all else.
    alerts
        All of them. The problems and the screening notice stand on the first screen.
    warnings
        Those that stand there too: the serious ones, or else the first.
    link
        The text of a link to the `rest`, which follow the first screen. Empty if there are none,
        or only those on unchecked constants, or on other outputs or designs.
    anchor
        Another `id` for the top of the page, or empty.
    """

    screen: FirstScreen
    verdict: str
    alerts: Alerts
    warnings: Sequence[str]
    link: str
    rest: Alerts
    anchor: str


def opening_section(
    screen: FirstScreen,
    alerts: Alerts,
    caveats: Iterable[Caveat] = (),
    verdict: str = "",
    anchor: str = "",
) -> PageSection:
    """The first screen and the alerts. The `caveats` say which of their warnings are serious."""
    serious = serious_warnings(alerts, caveats)
    shown = leading_warnings(alerts, serious)
    if sum(map(len, shown)) > _MOST_CHARACTERS:
        shown = [_END_OF_SENTENCE.split(text)[0] for text in shown]
    remaining = [text for text in alerts.warnings if text not in shown]
    link = ""
    if len(serious) > _MOST_WARNINGS:
        link = f"More warnings ({len(serious) - _MOST_WARNINGS} like these)"
    elif remaining:
        link = "More warnings"
    serious_left = sum(text in remaining for text in alerts.warnings[: alerts.serious_count])
    rest = replace(
        alerts, problems=(), screening_notice="", warnings=remaining, serious_count=serious_left
    )
    view = Opening(screen, verdict, alerts, shown, link, rest, anchor)
    return PageSection("first_screen.html", view)


def leading_warnings(alerts: Alerts, serious: list[str]) -> list[str]:
    """Those that stand on the first screen: the `serious` ones, or else the first."""
    return serious[:_MOST_WARNINGS] or list(alerts.warnings[:1])


def serious_warnings(alerts: Alerts, caveats: Iterable[Caveat]) -> list[str]:
    """Those of the alerts that are serious, and then those without a severity, which may be."""
    by_text = {caveat.text: caveat for caveat in caveats}
    known = [by_text[text] for text in alerts.warnings if text in by_text]
    serious = [caveat.text for caveat in known if caveat.severity == Severity.SERIOUS]
    return serious + [caveat.text for caveat in known if caveat.code == UNCLASSIFIED.code]
