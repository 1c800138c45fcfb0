"""A report's lines and tables as plain text."""

from collections.abc import Collection, Iterable, Sequence

from spinward.reports.components import TerminalBlock


def table_lines(rows: Sequence[Sequence[str]], right: Collection[int] = ()) -> list[str]:
    """Plain aligned columns, which are never cut short. Those in `right` are flush right."""
    rows = [[" ".join(cell.splitlines()) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = []
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            cells.append(cell.rjust(width) if column in right else cell.ljust(width))
        lines.append("  ".join(cells).rstrip())
    return lines


def text_lines(blocks: Iterable[TerminalBlock]) -> list[str]:
    """Each line as it is, and each table in aligned columns."""
    lines = []
    for block in blocks:
        if isinstance(block, str):
            lines.append(block)
        else:
            lines += table_lines(block.rows, right=range(block.text_columns, len(block.rows[0])))
    return lines
