"""From a file's bytes to its text: Unicode with or without a mark, or a Windows code page.

Only a code page is guessed. All that are tried agree on digits, separators and Latin letters, and
none may make a unit of what is none in the Western page. So a wrong guess can spoil a name, but
no value.
"""

import codecs
import locale
import re
from dataclasses import dataclass
from itertools import islice

from spinward.errors import InputError

# UTF-32 comes first, since one of its marks begins as one of UTF-16 does.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# In the order of preference, where the text does not tell them apart.
_LATIN = [f"cp{n}" for n in (1252, 1250, 1254, 1257)]
_PAGES = _LATIN + [f"cp{n}" for n in (1251, 1253, 1255, 1256, 932, 936, 949, 950)]
# As the Western page has them: µm, mm², N·m, °, and the marks between thousands.
_SYMBOLS = re.compile(
    rb"(?<![A-Za-z\x80-\xff])\xb5(?=[a-z]{1,3}(?![A-Za-z\x80-\xb1\xb4-\xb6\xb8-\xff]))"
    rb"|(?<![A-Za-z\x80-\xb4\xb6\xb8-\xff])(?:[mcd]?m|in|ft|s)[\xb2\xb3](?![A-Za-z\x80-\xff])"
    rb"|(?<![\x80-\xff])[\x92\xa0\xb0\xb7](?![\x80-\xff])"
)
# The Cyrillic м of a metre has the byte of the Greek μ, which would be a micron.
_GREEK_MICRO = re.compile(r"(?<![^\W\d_])[A-Za-z]*+μ[A-Za-zμ]*+(?![^\W\d_²³])")
_FOREIGN = re.compile(rb"[\x80-\xff]+")
_ADVICE = "Save it as UTF-8."


@dataclass(frozen=True)
class Charset:
    name: str
    is_guess: bool = False


def decode(content: bytes, source: str) -> str:
    """A file's text, with plain line ends."""
    text = content.decode(charset(content, source).name).lstrip("\ufeff").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def charset(content: bytes, source: str) -> Charset:
    """An encoding in which the whole content is text."""
    stated = next((name for mark, name in _MARKS.items() if content.startswith(mark)), "")
    if not stated and b"\0" in content:
        # The high half of a Latin letter or a digit is zero.
        first, second = (content[start:4096:2].count(0) for start in (0, 1))
        if max(first, second) <= max(3 * min(first, second), len(content[:4096]) / 16):
            raise InputError(f"{source}: is no text file. {_ADVICE}")
        stated = "utf-16-be" if first > second else "utf-16-le"
    if _is_text(content, stated or "utf-8"):
        return Charset(stated or "utf-8")
    if stated:
        form = stated.upper().removesuffix("-SIG")
        raise InputError(f"{source}: begins as {form} text, but is damaged or no text. {_ADVICE}")
    return _code_page(content, source)


def _code_page(content: bytes, source: str) -> Charset:
    from charset_normalizer import from_bytes

    spots = (match.start() for match in islice(_FOREIGN.finditer(content), 2000))
    lines = dict.fromkeys(_line(content, spot) for spot in spots)
    sample = b"\n".join(lines)
    if any(_is_text(line, "utf-8") and re.search(rb"[\xc2\xc3\xce\xe2]", line) for line in lines):
        raise InputError(f"{source}: is partly UTF-8, and partly in another encoding. {_ADVICE}")
    if _SYMBOLS.sub(b"", sample).isascii() and _is_text(content, _PAGES[0]):
        return Charset(_PAGES[0])
    symbols = b" ".join(set(_SYMBOLS.findall(sample)))
    pages = [p for p in _PAGES if symbols.decode(p, "replace") == symbols.decode(_PAGES[0])]
    pages = [page for page in pages if not _GREEK_MICRO.search(sample.decode(page, "replace"))]
    # The text of a small table tells little, but no Latin word is all accents.
    if re.search(rb"[\xc0-\xff]{5}", sample):
        pages.sort(key=_LATIN.__contains__)
    pages.sort(key=lambda page: page != locale.getencoding())
    ranks = {
        page: (round(match.chaos, 2), -round(match.coherence, 1))
        for page in pages
        if (match := from_bytes(sample, cp_isolation=[page], threshold=1e3).best())
    }
    for page in sorted(pages, key=lambda page: ranks.get(page, (1e3, 0))):
        if _is_text(content, page):
            return Charset(page, is_guess=True)
    raise InputError(f"{source}: is in no known encoding. {_ADVICE}")


def _line(content: bytes, spot: int) -> bytes:
    """The line around a byte, or a part of it if it is long."""
    before, after = content[max(spot - 500, 0) : spot], content[spot : spot + 500]
    return re.split(rb"[\r\n]", before)[-1] + re.split(rb"[\r\n]", after)[0]


def _is_text(content: bytes, name: str) -> bool:
    """Piece by piece, so that a large table is not held twice."""
    pieces = (content[start : start + 2**20] for start in range(0, len(content), 2**20))
    try:
        return not any("\0" in text for text in codecs.iterdecode(pieces, name))
    except UnicodeError:
        return False
