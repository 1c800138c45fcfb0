"""Messages name the flags of commands. For a caller in Python, these name the arguments."""

import re
from collections.abc import Iterable
from dataclasses import replace

from spinward.caveats import Caveat

# Each is a pattern, and what takes its place.
_PHRASES = (
    (r"with notes in a study file or --notes on the command line", "with --notes"),
    (r"--lag(?:,| and) --lead: have", "--lag: has"),
    (r"--lag and --lead", "--lag"),
    (r"--lag\b(?=\.)", "`lag=True`"),
    (r"--lead\b", "`lag=False`"),
    (r"--trials-left-on\b(?!:)", "`trials_left_on=True`"),
    (r"--direction (axial|shear)", r'`direction="\1"`'),
    (r'(?<!\S)--(where|stress) ("[^"]*")', r"`\1=\2`"),
    (r"--last-intact COL --first-failed COL", "--last-intact and --first-failed"),
    (r"--bearing NODE=", "`bearing`, as "),
)
# Not one within quotation marks or a path, which is the user's own text.
_FLAG = re.compile(r"(?<![^\s(])--(?P<name>[a-z]+(?:-[a-z]+)*)(?![\w/]|\.\w)")


def in_python_words(text: str) -> str:
    """A message with "--up-to: …" as "up_to: …", and "--up-to" within a sentence as "`up_to`"."""
    if "--" not in text:
        return text
    for pattern, replacement in _PHRASES:
        text = re.sub(pattern, replacement, text)
    return _FLAG.sub(_argument, text)


def reworded(caveats: Iterable[Caveat]) -> list[Caveat]:
    """Each warning once, in those words."""
    return [replace(each, text=in_python_words(each.text)) for each in dict.fromkeys(caveats)]


def _argument(flag: re.Match[str]) -> str:
    name = "from_" if flag["name"] == "from" else flag["name"].replace("-", "_")
    begins_line = flag.start() == 0 or flag.string[flag.start() - 1] == "\n"
    is_label = begins_line and flag.string.startswith(":", flag.end())
    return name if is_label else f"`{name}`"
