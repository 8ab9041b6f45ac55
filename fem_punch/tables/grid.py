"""A table's header and body, told apart from titles, remarks and empty columns."""

import logging
import math
import re
import statistics
from dataclasses import dataclass
from pathlib import Path

from fem_punch.errors import InputError
from fem_punch.tables.cells import (
    NOT_FINITE,
    THREE_DECIMALS_OR_THOUSANDS,
    Cell,
    Rows,
    decimal_mark,
    is_number,
    possible_marks,
)
from fem_punch.tables.files import read_rows

_NOT_KNOWN = {"", "-", "--", "\u2013", "\u2014", "n/a", "na", "n.a.", "null", "none"}
_UNIT = re.compile(
    r"[(\[].*[)\]]|[cmu]?m|in|inch|ft|[km]?n|kips?|lbf?|(kg|t)f|[kmg]?pa|[pk]si|pcf|%|pct|-|"
    r"|([km]?n|kgf?)/[cm]?m\^?[23\u00b2\u00b3]",
    re.IGNORECASE,
)
# A row holds units if this share of its cells are known ones.
_MOSTLY = 0.6


@dataclass(frozen=True)
class Grid:
    """The cells of a table, under its header if it has one."""

    path: Path
    header: list[str] | None
    rows: Rows
    """Rows of equal length, by their line in the file."""
    decimal_mark: str | None
    """None when the file does not show whether 1.234 is above a thousand."""

    def text(self, line: int, column: int) -> str:
        """A cell as text."""
        cell = self.rows[line][column]
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    def is_empty(self, line: int, column: int) -> bool:
        """Whether a cell is blank, or says that its value is not known."""
        return self.text(line, column).lower() in _NOT_KNOWN

    def number(self, line: int, column: int, unit: str = "") -> float | None:
        """A cell's number, which `unit` may follow; None if it holds none.

        NaN, infinity and a number that could be read in two ways are refused.
        """
        cell = self.rows[line][column]
        cell = cell.removesuffix(unit).rstrip() if isinstance(cell, str) else cell
        if not is_number(cell):
            return None
        if isinstance(cell, str) and not NOT_FINITE.fullmatch(cell):
            marks = possible_marks(cell)
            mark = marks[0]
            if THREE_DECIMALS_OR_THOUSANDS.fullmatch(cell):
                if self.decimal_mark is None:
                    whole, rest = re.split("[.,]", cell)
                    raise InputError(
                        f"{self.place(line, column)}: {cell} is ambiguous. Write {whole}{rest} "
                        f"for thousands, or {cell}0 for a decimal."
                    )
                mark = self.decimal_mark
            cell = float(re.sub(rf"[^\deE+\-{mark}]", "", cell).replace(",", "."))
        if isinstance(cell, str) or not math.isfinite(cell):
            raise InputError(
                f"{self.place(line, column)}: {self.text(line, column)} is not a finite number. "
                "Give the value, or leave the cell empty if it is not known."
            )
        return cell

    def place(self, line: int, column: int) -> str:
        """Where a cell is, for a message."""
        name = self.header[column] if self.header else f"column {column + 1}"
        return f"{self.path}, line {line}, {name}"


def read_grid(path: str | Path) -> Grid:
    """The cells of a CSV file or workbook, without titles, comments, empty rows and columns."""
    path = Path(path)
    rows, separator = read_rows(path)
    header, rows = _split_header(path, rows)
    return Grid(path, header, rows, decimal_mark(rows, separator))


def _find_header(rows: Rows) -> tuple[int | None, int]:
    """The header's line, if there is one, and the line at which the numbers start.

    The header is the widest row without numbers above the first row that is full of them.
    """
    numbers = {line: sum(map(is_number, row)) for line, row in list(rows.items())[:500]}
    filled = {line: sum(cell != "" for cell in rows[line]) for line in numbers}
    worded = [line for line in numbers if not numbers[line]]
    widest = max(worded, key=filled.__getitem__, default=0)
    # Narrower lines above it, such as "Year, 2024", are part of the title.
    earlier = [line for line in numbers if line < widest]
    if len(earlier) < 20 and all(numbers[at] < filled[at] < filled[widest] for at in earlier):
        numbers = {line: count for line, count in numbers.items() if line >= widest}
    usual = statistics.median([count for count in numbers.values() if count] or [0])
    start = next((line for line, count in numbers.items() if 2 * count > usual), None)
    if start is None:
        return widest, widest + 1
    narrowest = min(2, max(filled.values()))
    above = [line for line in worded if line < start and filled[line] >= narrowest]
    named = [line for line in above if not _holds_units(rows[line])]
    return max(reversed(named or above), key=filled.__getitem__, default=None), start


def _holds_units(row: list[Cell]) -> bool:
    """Whether it cannot be a header. One may be `ft,n,V`, but repeats no name."""
    filled = [str(cell) for cell in row if cell != ""]
    repeats = len(set(filled)) < len(filled)
    return _share_of_units(row) >= (_MOSTLY if repeats else 1)


def _share_of_units(row: list[Cell]) -> float:
    return statistics.mean([bool(_UNIT.fullmatch(str(cell))) for cell in row if cell != ""] or [1])


def _add_units(header: list[str], units: list[Cell], body: Rows) -> None:
    """One that is not known is added too, so that its numbers are not taken to be in another."""
    for column, unit in enumerate(units[: len(header)]):
        is_numeric = any(is_number(row[column]) for row in body.values() if column < len(row))
        if (bare := str(unit).strip("()[]-")) and (is_numeric or _UNIT.fullmatch(str(unit))):
            header[column] += f" ({bare})"


def _warn_of_marked_rows(path: Path, body: Rows) -> None:
    """They may be meant as remarks, but specimens have such names too."""
    marked = [str(line) for line, row in body.items() if str(row[0]).startswith("#")]
    if 0 < len(marked) < len(body):
        logging.getLogger("fem_punch").warning(
            f"{path}, line {', '.join(marked[:10])}: a row with numbers is used although it "
            "starts with #. To leave it out, delete it."
        )


def _split_header(path: Path, rows: Rows) -> tuple[list[str] | None, Rows]:
    top, start = _find_header(rows)
    header = None if top is None else [str(cell) for cell in rows[top]]
    first = top + 1 if top else start
    body = {
        line: row
        for line, row in rows.items()
        if line >= first
        and row != header
        and (any(map(is_number, row)) or not str(row[0]).startswith("#"))
    }
    units = next(iter(body), start)
    if header and units < start and _share_of_units(body[units]) >= _MOSTLY:
        _add_units(header, body.pop(units), body)
    _warn_of_marked_rows(path, body)
    if not body:
        raise InputError(f"{path} has a header but no rows.")
    width = len(header) if header else max(map(len, body.values()))
    for line, row in body.items():
        if len(row) > width:
            raise InputError(
                f"{path}, line {line}: {len(row)} cells under {width} names. Name every column; "
                "with decimal commas, separate the cells by semicolons."
            )
        row += [""] * (width - len(row))
    kept = [
        column
        for column in range(width)
        if (header and header[column]) or any(row[column] != "" for row in body.values())
    ]
    if header:
        header = [header[column].lstrip("# ") or f"column {column + 1}" for column in kept]
        if repeated := [name for name in header if header.count(name) > 1]:
            raise InputError(f"{path}: two columns are named {repeated[0]!r}. Rename one.")
    return header, {line: [row[column] for column in kept] for line, row in body.items()}
