"""The label of any name in a study, and sentences with labels in place of paths."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property

from spinward.models.case_names import split_case
from spinward.reports.components import Label
from spinward.reports.labels.vocabulary import machine_words, part_words

_FUNCTIONS = "quantile|mean|std|probability|least|most|lower|upper|margin"
_CALL = re.compile(rf"({_FUNCTIONS}) ?\((.*)\)")
_SUFFIXES = {
    "mean": ", mean",
    "std": ", standard deviation",
    "least": " (lowest case)",
    "most": " (highest case)",
    "lower": ", lower end of its 95 % interval",
    "upper": ", upper end of its 95 % interval",
}
# Choices have no unit, so a summary does not list them among its quantities.
_CHOICES = ("containment.material", "bucket.material", "disc.material")
_MAY_HOLD_A_PATH = re.compile(r"[^\W\d]\w*[.(]\S")
_COMPARISON = re.compile(r" ?([<>]=?) ?(?:([-+−.\d][\d_]*))?")
_INSTRUCTION = re.compile(r"\b(require|add|give|write|try|such as)\b", re.IGNORECASE)
# What follows these is an output that is spoken of, and no key to type.
_BEFORE_AN_OUTPUT = ("sensitivity of ", "sensitivity indices of ")
_SETTING = re.compile(r"\b[Ss]et ")
_SIGNS = {">=": "≥", "<=": "≤"}
_PROPER_NAMES = ("Young", "Poisson", "Weibull")


class Labeller:
    """Labels from the `descriptions` of a study's quantities, by name. No two are alike.

    A name that a user chose, of a derived output or a model's column, is its own label.
    """

    def __init__(self, descriptions: Mapping[str, str]) -> None:
        self._descriptions = descriptions

    def label(self, name: str) -> Label:
        """Plain words, or the name itself where there are none."""
        words = self._words(name)
        if self._counts[words] > 1 and words != name and not name.startswith("measured."):
            words = f"{words} ({name})"
        return Label(words, name)

    @cached_property
    def paths(self) -> dict[str, str]:
        """The name of each quantity, by its label."""
        return {self.label(name): name for name in self._descriptions}

    def pieces(self, text: str, only_conditions: bool = False) -> list[str]:
        """Finished text in pieces, with a `Label` for each path or statistic in it.

        A path that is there to be typed stays: one before " = ", or after a straight quote.
        One in "Set … to …" stands beside its label.
        With `only_conditions`, so does each key that is not compared with something, and each in a
        sentence that asks the reader to write it.
        """
        pieces: list[str] = []
        position = 0
        for start, end, label in self._names_in(text):
            comparison = _COMPARISON.match(text, end)
            is_typed = text.startswith(" = ", end) or text[:start].count('"') % 2 == 1
            sentence = text[:start].rpartition(". ")[2]
            is_output = sentence.endswith(_BEFORE_AN_OUTPUT)
            is_key = not comparison and not is_output and label.path not in self._parts
            may_be_typed = is_key or _INSTRUCTION.search(sentence)
            if is_typed or (only_conditions and may_be_typed):
                continue
            opens_sentence = start == 0 or text.endswith(". ", 0, start)
            shown = label if opens_sentence else in_a_sentence(label)
            if _SETTING.search(sentence) and text.startswith(" to ", end):
                shown = shown.with_path()
            pieces += [text[position:start], shown]
            position = end
            if comparison:
                limit = (comparison[2] or "").replace("_", ",")
                pieces.append(f" {_SIGNS.get(comparison[1], comparison[1])} {limit}")
                position = comparison.end()
        return [*pieces, text[position:]]

    def _names_in(self, text: str) -> Iterator[tuple[int, int, Label]]:
        """The start, the end and the label of each name that has words of its own."""
        if text in self._descriptions and self._words(text) != text:
            yield 0, len(text), self.label(text)
            return
        match = self._name_pattern.search(text) if _MAY_HOLD_A_PATH.search(text) else None
        while match:
            start, end = match.span()
            if match["call"]:
                end = _closing_bracket(text, end)
            name = text[start:end]
            label = Label(self._parts[name], name) if name in self._parts else self.label(name)
            if label == name:
                end = match.end()
            else:
                yield start, end, label
            match = self._name_pattern.search(text, end)

    @cached_property
    def _parts(self) -> dict[str, str]:
        parts = filter(None, map(part_words, self._descriptions))
        return {path: words[0].upper() + words[1:] for path, words in parts}

    @cached_property
    def _name_pattern(self) -> re.Pattern[str]:
        names = [*self._descriptions, *self._parts, *_CHOICES]
        paths = [name for name in names if "." in name and not _CALL.fullmatch(name)]
        longest_first = "|".join(map(re.escape, sorted(paths, key=len, reverse=True)))
        call = rf"(?P<call>(?:{_FUNCTIONS})\()"
        return re.compile(rf"(?<![\w./-])(?:{call}|(?:{longest_first})(?!\.?\w))")

    @cached_property
    def _counts(self) -> Counter[str]:
        """How many names have the same words.

        A calibration's measurement may be of an output, and then has its words. A condition is
        made of labels, which are distinct already.
        """
        uncounted = ("measured.", "probability(", "margin(", "lower(", "upper(")
        names = [name for name in self._descriptions if not name.startswith(uncounted)]
        return Counter(map(self._words, names))

    def _words(self, name: str) -> str:
        description = self._descriptions.get(name)
        if description == name:
            return name
        call = _CALL.fullmatch(name)
        if call:
            return self._call_words(call[1], call[2].strip()) or description or name
        case, output = split_case(name)
        if case:
            own = description.removesuffix(f", case {case}") if description else None
            return f"{machine_words(output, own) or own or self._words(output)}, case {case}"
        return machine_words(name, description) or description or name

    def _call_words(self, function: str, argument: str) -> str | None:
        """The words of a statistic or an extreme, or None if its argument is unknown."""
        if function in ("probability", "margin"):
            if not re.search("[<>]", argument):
                return None
            opening = "Probability that" if function == "probability" else "Margin to"
            return "".join(self.pieces(f"{opening} {argument}"))
        if function != "quantile":
            return self._with_suffix(argument, _SUFFIXES[function])
        name, _, level = argument.rpartition(",")
        try:
            percent = float(level.removesuffix("%")) * (1 if level.endswith("%") else 100)
        except ValueError:
            return None
        return self._with_suffix(name.strip(), f", {percent:.10g} % quantile")

    def _with_suffix(self, name: str, suffix: str) -> str | None:
        words = self._words(name)
        return words + suffix if words != name or name in self._descriptions else None


def in_a_sentence(label: Label) -> Label:
    """The label without its first capital, unless that is a name's or an abbreviation's."""
    is_users_own = label.partition(",")[0] in label.path
    if is_users_own or label.startswith(_PROPER_NAMES) or not label[1:2].islower():
        return label
    return Label(label[0].lower() + label[1:], label.path)


def _closing_bracket(text: str, position: int) -> int:
    """The index after the bracket that closes the one before `position`, or else `position`."""
    depth = 1
    for index in range(position, len(text)):
        depth += {"(": 1, ")": -1}.get(text[index], 0)
        if depth == 0:
            return index + 1
    return position
