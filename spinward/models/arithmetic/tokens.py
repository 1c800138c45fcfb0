"""Cut an expression into names, numbers with their units, and signs."""

import math
import re
from collections.abc import Collection
from dataclasses import dataclass
from typing import NoReturn

from spinward import units as u
from spinward.errors import InputError, suggest
from spinward.limits import MOST_EXPRESSION_CHARACTERS, MOST_QUANTITY_CHARACTERS
from spinward.models.arithmetic.dimensions import PLAIN, Dimension, exact, read_unit

FUNCTIONS = ("min", "max", "abs", "sqrt", "log10")

_SIGNS = {"**": "^", "−": "-", "×": "*", "·": "*", "⋅": "*"}
_SIGN = re.compile(r"\*\*|[-+*/^(),−×·⋅]")
_NUMBER = re.compile(r"(?:[0-9]+(?:_[0-9]+)*\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?")
_CALL = re.compile(r"([^\W\d]\w*) ?\(")
_RANGE_OVER_CASES = re.compile(r"(least|most) ?\( ?")
_WORD = re.compile(r"[^\W\d][\w.]*")
_HYPHENATED_WORD = re.compile(r"[^\W\d][\w.]*(?:-\w[\w.]*)*")
_WITHIN_NAME = re.compile(r"[\w.]")
_UNIT_WORD = r"(?P<word>(?:%|°?[A-Za-zµμ_]+|°)(?:[2-4]|⁻?[¹²³⁴])?)(?![\w.])"
_UNIT_POWER = r"(?: ?(?:\^|\*\*) ?(?P<power>[-−]?[0-9]+(?:\.[0-9]+)?)(?![\w.]))?"
_FIRST_FACTOR = re.compile(rf"(?P<sign> 1 ?/ ?| ?/ ?| ?){_UNIT_WORD}{_UNIT_POWER}")
_NEXT_FACTOR = re.compile(rf"(?P<sign>[*·⋅]| ?/ ?| ){_UNIT_WORD}{_UNIT_POWER}")
_BRACKETED_UNIT = re.compile(r" ?\[([^\[\]]*)\]")
_POWER_SIGN = re.compile(r" ?(?:\^|\*\*)")
_HIGHEST_UNIT_POWER = 9


@dataclass(frozen=True)
class Token:
    """One word of an expression, which stands from `start` to `end` in its text.

    Attributes
    ----------
    role
        "number", "name", "function", "end", or the sign itself.
    word
        The name of an output or a function, or else the text.
    value, dimension
        Of a number, in SI.
    """

    role: str
    word: str
    start: int
    end: int
    value: float = 0.0
    dimension: Dimension = PLAIN


def normalize(text: str) -> str:
    """The text with single spaces, once its length is checked."""
    if len(text) > MOST_EXPRESSION_CHARACTERS:
        raise InputError(
            f"found {len(text):,} characters; allowed: at most {MOST_EXPRESSION_CHARACTERS:,}."
        )
    return " ".join(text.split())


class Scanner:
    """Reads expressions over some `names`. Where several fit, as "a" and "a-b", the longest counts.

    So a name may hold whatever the names of parts and materials do, such as hyphens and spaces.
    """

    def __init__(self, names: Collection[str]) -> None:
        self._names = names
        self._lengths = sorted({len(name) for name in names if name}, reverse=True)

    def token(self, text: str, position: int) -> Token:
        """The next token of a normalized text, from a `position` on."""
        start = position + 1 if text.startswith(" ", position) else position
        if start == len(text):
            return Token("end", "", start, start)
        sign = _SIGN.match(text, start)
        if sign:
            return Token(_SIGNS.get(sign[0], sign[0]), sign[0], start, sign.end())
        number = _NUMBER.match(text, start)
        if number:
            return self._quantity(text, number)
        over_cases = _RANGE_OVER_CASES.match(text, start)
        if over_cases:
            return self._range_over_cases(text, over_cases)
        call = _CALL.match(text, start)
        if call and call[1] in FUNCTIONS:
            return Token("function", call[1], start, call.end(1))
        name = self._name_at(text, start)
        if name and not (call and name == call[1]):
            return Token("name", name, start, start + len(name))
        word = _WORD.match(text, start)
        if word and word[0] == "pi" and not call:
            return Token("number", "pi", start, word.end(), math.pi)
        self._refuse(text, start)

    def _name_at(self, text: str, start: int) -> str:
        for length in self._lengths:
            end = start + length
            is_name = end <= len(text) and text[start:end] in self._names
            if is_name and not _WITHIN_NAME.match(text, end):
                return text[start:end]
        return ""

    def _range_over_cases(self, text: str, opening: re.Match[str]) -> Token:
        """`least(x)` or `most(x)`, which is one name."""
        name = self._name_at(text, opening.end())
        if not name:
            self._refuse(text, opening.end())
        closing = self.token(text, opening.end() + len(name))
        if closing.role != ")":
            raise InputError(
                f"{opening[1]}(…) takes the name of one output. Define the rest as a derived "
                "output of its own. For the smaller or larger of two values, use min or max."
            )
        return Token("name", f"{opening[1]}({name})", opening.start(), closing.end)

    def _refuse(self, text: str, start: int) -> NoReturn:
        call = _CALL.match(text, start)
        if call:
            raise InputError(f"{u.quote(call[1])} is no function. {suggest(call[1], FUNCTIONS)}")
        word = _HYPHENATED_WORD.match(text, start)
        if word is None:
            raise InputError(
                f"found {u.quote(text[start:] or text)}; expected numbers, names, + - * / ^, "
                f"brackets, or one of {', '.join(FUNCTIONS)}."
            )
        if word[0] in FUNCTIONS:
            raise InputError(f'{word[0]} needs brackets, as in "{word[0]}(…)".')
        hint = suggest(word[0][:MOST_QUANTITY_CHARACTERS], self._names)
        if u.is_unit(word[0]):
            hint += ' A unit follows its number, with no spaces around "*", as in "5 N*m".'
        hint = hint.strip() or "`spinward outputs` lists them."
        raise InputError(f"{u.quote(word[0])} is no output or input. {hint}")

    def _quantity(self, text: str, number: re.Match[str]) -> Token:
        """A number and all of its unit, which binds tighter than any sign."""
        bracketed = _BRACKETED_UNIT.match(text, number.end())
        if bracketed:
            unit = f" {bracketed[1].strip()}"
            factors = Scanner(())._unit_factors(unit, 0)
            if not factors or factors[-1].end() != len(unit):
                raise InputError(f"{u.quote(bracketed[1])} is no known unit.")
            end = bracketed.end()
        else:
            factors = self._unit_factors(text, number.end())
            end = factors[-1].end() if factors else number.end()

        written = text[number.start() : end]
        if len(written) > MOST_QUANTITY_CHARACTERS:
            raise InputError(
                f"found {u.quote(written)}; allowed: at most {MOST_QUANTITY_CHARACTERS} characters "
                "in a number with its unit."
            )
        if factors and _POWER_SIGN.match(text, end):
            raise InputError(
                f"found a power after {u.quote(written)}, which may be of the unit or of the "
                f'whole. Write "({written})^…" for the whole.'
            )
        value = float(number[0].replace("−", "-"))
        dimension = PLAIN
        for factor in factors:
            power = float((factor["power"] or "1").replace("−", "-"))
            if abs(power) > _HIGHEST_UNIT_POWER:
                raise InputError(f"found {u.quote(written)}; a unit's exponent has one digit.")
            if "/" in factor["sign"]:
                power = -power
            size, of_word = read_unit(factor["word"], written)
            value *= size**power
            dimension = dimension.times(of_word.to_power(exact(power)))
        if not math.isfinite(value):
            raise InputError(f"found {u.quote(written)}; expected a finite number.")
        return Token("number", written, number.start(), end, value, dimension)

    def _unit_factors(self, text: str, start: int) -> list[re.Match[str]]:
        """The words of the unit that follows a number, each with its sign and its power."""
        factors: list[re.Match[str]] = []
        factor = _FIRST_FACTOR.match(text, start)
        while factor and len(factors) < MOST_QUANTITY_CHARACTERS:
            is_operator = factor["sign"].strip() in ("*", "·", "⋅", "/")
            if is_operator and not self._continues_unit(text, factor, bool(factors)):
                break
            if not is_operator and not u.is_unit(factor["word"]):
                if self._name_at(text, factor.start("word")):
                    break  # The grammar then asks for the sign that is missing.
                read_unit(factor["word"], text[start : factor.end()].strip())
            factors.append(factor)
            factor = _NEXT_FACTOR.match(text, factor.end())
        return factors

    def _continues_unit(self, text: str, factor: re.Match[str], has_unit: bool) -> bool:
        """Whether the word after a "*" or a "/" belongs to the unit, and is no name."""
        word = factor["word"]
        position = factor.start("word")
        if word == "pi" or _CALL.match(text, position):
            return False
        name = self._name_at(text, position)
        if not name:
            return u.is_unit(word)
        if has_unit and name == word and " " not in factor["sign"] and u.is_unit(word):
            raise InputError(
                f'"{word}" is both a unit and a name here. For the name, put spaces around the '
                f'"{factor["sign"]}". For the unit, use square brackets, as in "100 [N/m]".'
            )
        return False
