"""The order in which an expression is computed.

sum     = product, {("+" | "-"), product}
product = signed, {("*" | "/"), signed}
signed  = ("+" | "-"), signed | power
power   = operand, ["^", signed]
operand = number | name | function, "(", sum, {",", sum}, ")" | "(", sum, ")"
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

from spinward import units as u
from spinward.errors import InputError
from spinward.limits import MOST_EXPRESSION_DEPTH
from spinward.models.arithmetic.dimensions import Dimension
from spinward.models.arithmetic.tokens import Scanner, Token, normalize
from spinward.models.formula import Step


@dataclass(frozen=True)
class Expression:
    """A well-formed text, its `steps` in postfix order, and the `dimensions` of its numbers."""

    text: str
    steps: tuple[Step, ...]
    dimensions: dict[str, Dimension]

    @property
    def names(self) -> tuple[str, ...]:
        """The outputs and inputs in it, each once."""
        return tuple(dict.fromkeys(step.text for step in self.steps if step.operation == "name"))


def parse_expression(text: str, scanner: Scanner) -> Expression:
    """Read an expression, or raise an `InputError` that says what is wrong with it."""
    return _Parser(normalize(text), scanner).parse()


class _Parser:
    """Recursive descent, with a method for each rule of the grammar."""

    def __init__(self, text: str, scanner: Scanner) -> None:
        self._text = text
        self._scanner = scanner
        self._next = scanner.token(text, 0)
        self._position = 0
        self._depth = 0
        self._steps: list[Step] = []
        self._dimensions: dict[str, Dimension] = {}

    def parse(self) -> Expression:
        if not self._text:
            raise InputError('is empty; expected an expression, such as "rotor.mass + 2 kg".')
        self._sum()
        self._close("end")
        return Expression(self._text, tuple(self._steps), self._dimensions)

    def _sum(self) -> None:
        start = self._next.start
        self._product()
        while self._next.role in ("+", "-"):
            sign = self._take()
            self._product()
            self._add(sign.role, start, operands=2)

    def _product(self) -> None:
        start = self._next.start
        self._signed()
        while self._next.role in ("*", "/"):
            sign = self._take()
            self._signed()
            self._add(sign.role, start, operands=2)

    def _signed(self) -> None:
        if self._next.role not in ("+", "-"):
            self._power()
            return
        sign = self._take()
        self._nested(self._signed)
        if sign.role == "-":
            self._add("negate", sign.start, operands=1)

    def _power(self) -> None:
        start = self._next.start
        self._operand()
        if self._next.role == "^":
            self._take()
            self._nested(self._signed)
            self._add("^", start, operands=2)

    def _operand(self) -> None:
        if self._next.role not in ("number", "name", "function", "("):
            self._refuse("a number, a name or a bracket")
        token = self._take()
        if token.role == "number":
            self._steps.append(Step("number", token.word, value=token.value))
            self._dimensions[token.word] = token.dimension
        elif token.role == "name":
            self._steps.append(Step("name", token.word))
        elif token.role == "function":
            self._call(token)
        else:
            self._nested(self._sum)
            self._close(")")

    def _call(self, function: Token) -> None:
        self._take()
        self._nested(self._sum)
        count = 1
        while self._next.role == ",":
            self._take()
            self._nested(self._sum)
            count += 1
        self._close(")")
        takes_several = function.word in ("min", "max")
        if takes_several != (count > 1):
            found = u.quote(self._text[function.start : self._position])
            allowed = "two values or more, with commas between" if takes_several else "one value"
            raise InputError(f"found {found}; {function.word} takes {allowed}.")
        self._add(function.word, function.start, count)

    def _nested(self, rule: Callable[[], None]) -> None:
        self._depth += 1
        if self._depth > MOST_EXPRESSION_DEPTH:
            raise InputError(
                f"found {u.quote(self._text)}, which nests too deep; allowed: at most "
                f"{MOST_EXPRESSION_DEPTH} levels of brackets, signs and powers."
            )
        rule()
        self._depth -= 1

    def _close(self, role: str) -> None:
        if self._next.role == role:
            self._take()
        elif self._next.role in ("end", ")"):
            raise InputError(f"found {u.quote(self._text)}, whose brackets do not match.")
        elif self._next.role == ",":
            self._refuse("one of + - * / ^. A number has a decimal point, and no commas")
        else:
            self._refuse("one of + - * / ^")

    def _take(self) -> Token:
        token = self._next
        self._position = token.end
        self._next = self._scanner.token(self._text, token.end)
        return token

    def _add(self, operation: str, start: int, operands: int) -> None:
        self._steps.append(Step(operation, self._text[start : self._position], operands))

    def _refuse(self, expected: str) -> NoReturn:
        rest = self._text[self._next.start :]
        place = f"at {u.quote(rest)}" if rest else "at its end"
        raise InputError(f"found {u.quote(self._text)}; {place}, expected {expected}.")
