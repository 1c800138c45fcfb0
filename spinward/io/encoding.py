"""From a file's bytes to its text: Unicode with or without a byte order mark, or a code page.

Only a Windows code page is ever guessed. All that are tried agree on digits, separators and Latin
letters, and none may make a unit of what is none in the Western page. So a wrong guess can spoil a
name, but no value.
"""

import codecs
import locale
import re
from dataclasses import dataclass
from itertools import islice

from spinward.errors import InputError

# UTF-32 comes first, since one of its marks begins as one of UTF-16 does.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# In the order of preference, where the text does not tell them apart.
_WESTERN_PAGE = "cp1252"
_LATIN_PAGES = (_WESTERN_PAGE, "cp1250", "cp1254", "cp1257")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp936", "cp949", "cp950")

# The symbols of units and numbers, as the Western page has them.
_UNIT_SYMBOLS = re.compile(
    # The µ of µm.
    rb"(?<![A-Za-z\x80-\xff])\xb5(?=[a-z]{1,3}(?![A-Za-z\x80-\xb1\xb4-\xb6\xb8-\xff]))"
    # mm² and in³.
    rb"|(?<![A-Za-z\x80-\xb4\xb6\xb8-\xff])(?:[mcd]?m|in|ft|s)[\xb2\xb3](?![A-Za-z\x80-\xff])"
    # The apostrophe or space between thousands, the degree sign, and the dot of N·m.
    rb"|(?<![\x80-\xff])[\x92\xa0\xb0\xb7](?![\x80-\xff])"
    # A dash for the minus sign of a number or of its exponent.
    rb"|(?:(?<![A-Za-z\x80-\xff])|(?<=[0-9][eE]))[\x96\x97](?=[0-9.,])"
)
# The Cyrillic м of a metre has the byte of the Greek μ, which would be read as a micron.
_GREEK_MU_AS_UNIT = re.compile(r"(?<![^\W\d_])[A-Za-z]*+μ[A-Za-zμ]*+(?![^\W\d_²³])")
_NON_ASCII_RUN = re.compile(rb"[\x80-\xff]+")
# In UTF-8, the first bytes of accented Latin letters, Greek letters and most symbols.
_COMMON_UTF8_LEAD_BYTE = re.compile(rb"[\xc2\xc3\xce\xe2]")
# No Latin word has five accented letters in a row.
_NON_LATIN_WORD = re.compile(rb"[\xc0-\xff]{5}")

_UTF16_SAMPLE_BYTES = 4096
_NON_ASCII_RUNS_SAMPLED = 2000
_CONTEXT_BYTES = 500
_DECODED_PIECE_BYTES = 2**20
# charset_normalizer's measure of garbled text, set so high that it rejects no page by itself.
_WORST_CHAOS = 1e3
_ADVICE = "Save it as UTF-8."


@dataclass(frozen=True)
class Encoding:
    """The name of a Python codec, and whether it was guessed."""

    name: str
    is_guess: bool = False


def decode(content: bytes, source: str) -> str:
    """A file's text, without a byte order mark or DOS's end-of-file character, in Unix lines."""
    text = content.decode(detect_encoding(content, source).name)
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def detect_encoding(content: bytes, source: str) -> Encoding:
    """Find an encoding in which the whole of a file is text.

    Parameters
    ----------
    content
        The file's bytes.
    source
        The file's name, for messages.

    Returns
    -------
    The Unicode form that the file's first bytes show, or else UTF-8, or else a code page.

    Raises
    ------
    InputError
        If the file is no text, is damaged, or mixes encodings.
    """
    unicode_form = _evident_unicode_form(content, source)
    if unicode_form is None:
        if _decodes_as_text(content, "utf-8"):
            return Encoding("utf-8")
        return _guess_code_page(content, source)
    if not _decodes_as_text(content, unicode_form):
        label = unicode_form.upper().removesuffix("-SIG")
        raise InputError(f"{source}: begins as {label} text, but is damaged or no text. {_ADVICE}")
    return Encoding(unicode_form)


def _evident_unicode_form(content: bytes, source: str) -> str | None:
    """The codec that a byte order mark states, or that the zero bytes of UTF-16 show."""
    for mark, codec in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return codec
    if b"\0" not in content:
        return None
    # In UTF-16 the high byte of a Latin letter or a digit is zero. So zeros are common, and
    # nearly all are at even positions or nearly all at odd ones.
    sample = content[:_UTF16_SAMPLE_BYTES]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    fewer, more = sorted((even_zeros, odd_zeros))
    is_one_sided = more > 3 * fewer
    are_common = more > len(sample) / 16
    if not (is_one_sided and are_common):
        raise InputError(f"{source}: is no text file. {_ADVICE}")
    return "utf-16-be" if even_zeros > odd_zeros else "utf-16-le"


def _guess_code_page(content: bytes, source: str) -> Encoding:
    """The likeliest Windows code page of a file that is not Unicode."""
    lines = _non_ascii_lines(content)
    for line in lines:
        if _decodes_as_text(line, "utf-8") and _COMMON_UTF8_LEAD_BYTE.search(line):
            raise InputError(
                f"{source}: is partly UTF-8, and partly in another encoding. {_ADVICE}"
            )
    sample = b"\n".join(lines)
    has_only_unit_symbols = _UNIT_SYMBOLS.sub(b"", sample).isascii()
    if has_only_unit_symbols and _decodes_as_text(content, _WESTERN_PAGE):
        return Encoding(_WESTERN_PAGE)
    for page in _likeliest_first(_pages_that_keep_units(sample), sample):
        if _decodes_as_text(content, page):
            return Encoding(page, is_guess=True)
    raise InputError(f"{source}: is in no known encoding. {_ADVICE}")


def _non_ascii_lines(content: bytes) -> list[bytes]:
    """The first lines that are not ASCII, each once. Of a long line, the part around the bytes."""
    lines = []
    for run in islice(_NON_ASCII_RUN.finditer(content), _NON_ASCII_RUNS_SAMPLED):
        position = run.start()
        before = content[max(position - _CONTEXT_BYTES, 0) : position]
        after = content[position : position + _CONTEXT_BYTES]
        lines.append(re.split(rb"[\r\n]", before)[-1] + re.split(rb"[\r\n]", after)[0])
    return list(dict.fromkeys(lines))


def _pages_that_keep_units(sample: bytes) -> list[str]:
    """The code pages that read the symbols of units as the Western page does, and add none."""
    symbols = b" ".join(set(_UNIT_SYMBOLS.findall(sample)))
    pages = []
    for page in (*_LATIN_PAGES, *_OTHER_PAGES):
        keeps_symbols = symbols.decode(page, "replace") == symbols.decode(_WESTERN_PAGE)
        if keeps_symbols and not _GREEK_MU_AS_UNIT.search(sample.decode(page, "replace")):
            pages.append(page)
    return pages


def _likeliest_first(pages: list[str], sample: bytes) -> list[str]:
    """Sort code pages by how much the sample reads like a language in each."""
    from charset_normalizer import from_bytes

    # The text of a small table tells little, so ties are common. They go to this computer's own
    # page, and then to the script that the words suggest.
    local_page = locale.getencoding()
    has_non_latin_word = bool(_NON_LATIN_WORD.search(sample))

    def rank(page: str) -> tuple[float, float, bool, bool]:
        match = from_bytes(sample, cp_isolation=[page], threshold=_WORST_CHAOS).best()
        chaos = round(match.chaos, 2) if match else _WORST_CHAOS
        coherence = round(match.coherence, 1) if match else 0.0
        is_wrong_script = has_non_latin_word and page in _LATIN_PAGES
        return chaos, -coherence, page != local_page, is_wrong_script

    return sorted(pages, key=rank)


def _decodes_as_text(content: bytes, codec: str) -> bool:
    """Whether all bytes decode, to no NUL. It goes piece by piece, so as not to copy a big file."""
    starts = range(0, len(content), _DECODED_PIECE_BYTES)
    pieces = (content[start : start + _DECODED_PIECE_BYTES] for start in starts)
    try:
        return not any("\0" in text for text in codecs.iterdecode(pieces, codec))
    except UnicodeError:
        return False
