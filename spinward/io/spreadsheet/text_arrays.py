"""Searches in Arrow arrays of texts, which hold millions of cells without Python strings."""

from typing import Any

import numpy as np
import pyarrow.compute as pc

from spinward.arrays import Bools, Ints

ArrowTexts = Any
"""A `pyarrow.StringArray`. PyArrow has no type annotations."""


def matches_pattern(texts: ArrowTexts, pattern: str) -> Bools:
    """Which texts contain a match of a regular expression, in the syntax of RE2."""
    matches = pc.match_substring_regex(texts, pattern)
    return np.asarray(matches.to_numpy(zero_copy_only=False))


def contains_character(texts: ArrowTexts, character: str) -> Bools:
    """Which texts contain an ASCII character. The result is a new, writable array."""
    # Mostly none does, and one pass over the raw bytes shows that faster than a search of each.
    _validity, _offsets, raw_bytes = texts.buffers()
    if raw_bytes is None or not (np.frombuffer(raw_bytes, np.uint8) == ord(character)).any():
        return np.zeros(len(texts), bool)
    return np.array(pc.match_substring(texts, character))


def byte_lengths(texts: ArrowTexts) -> Ints:
    """The length of each text in UTF-8 bytes."""
    lengths: Ints = pc.binary_length(texts).to_numpy()
    return lengths


def unique_texts(texts: ArrowTexts) -> tuple[list[str], Ints]:
    """The different texts in order of appearance, and the index of every text among them."""
    encoded = texts.dictionary_encode()
    return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
