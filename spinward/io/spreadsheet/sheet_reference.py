"""The form `FILE#SHEET`, by which a user names one sheet of a workbook."""

import os
import re


def split_sheet_reference(reference: str) -> tuple[str, str]:
    """Split `FILE#SHEET` into its two parts.

    Either part may contain a `#` itself, so the split is at the first one that leaves the name of
    an existing file, or else at the last.

    Returns
    -------
    The file's path, and the sheet's title, which is empty if none is named.
    """
    if os.path.exists(reference) or "#" not in reference:
        return reference, ""
    for separator in re.finditer("#", reference):
        file = reference[: separator.start()]
        if os.path.isfile(file):
            return file, reference[separator.end() :]
    file, _, sheet = reference.rpartition("#")
    return file, sheet
