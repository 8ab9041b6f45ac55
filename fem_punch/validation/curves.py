"""Measured load-deflection curves, as a laboratory or a plot digitiser writes them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fem_punch.arrays import Floats
from fem_punch.errors import InputError
from fem_punch.tables import Grid, read_grid
from fem_punch.validation.branches import rising_branch
from fem_punch.validation.headers import FORCE, LENGTH, Units, words

# Names in order of preference. A plot digitiser calls its columns X and Y.
_DEFLECTION_NAMES = (
    {"deflection", "defl"},
    {"displacement", "disp", "w", "delta", "\u03b4", "u", "d"},
    {"x"},
)
_LOAD_NAMES = ({"load"}, {"force", "p", "v", "f"}, {"y"})
_QUALIFIERS = {"central", "centre", "center", "mid", "midspan", "column", "vertical", "applied"}
_QUALIFIERS |= {"total", "measured", "test", "exp"}
_PREFIXES = {"kilo", "mega", "milli", "centi", "micro", "thousand", "thousands"}


@dataclass(frozen=True)
class MeasuredCurve:
    """Points in mm and kN. The first `rising` of them lead up to the peak, in order."""

    path: Path
    deflection_mm: Floats
    load_kn: Floats
    rising: int
    states_units: bool
    headers: tuple[str, ...] = ()
    """Of the two columns that were read, if the file has others."""
    notes: tuple[str, ...] = ()
    """What is doubtful about it, or was left out."""

    @property
    def peak_kn(self) -> float:
        """The highest load."""
        return float(self.load_kn[self.rising - 1])

    @property
    def deflection_at_peak_mm(self) -> float:
        """The least deflection at which the highest load is reached."""
        return float(self.deflection_mm[self.rising - 1])


def read_curve(path: str | Path) -> MeasuredCurve:
    """Read a curve. Without a header, its two columns are deflection (mm) and load (kN)."""
    grid = read_grid(path)
    header = grid.header
    if header is None:
        if len(next(iter(grid.rows.values()))) != 2:
            raise InputError(
                f"{path} has no header and is not two columns, deflection then load. Add the "
                "header deflection_mm,load_kn; with decimal commas, separate cells by semicolons."
            )
        header = ["x", "y"]
    columns = (
        _column(grid.path, header, "deflection_mm", _DEFLECTION_NAMES, LENGTH),
        _column(grid.path, header, "load_kn", _LOAD_NAMES, FORCE),
    )
    if columns[0][0] == columns[1][0]:
        raise InputError(f"{path}: name one column deflection_mm and another load_kn.")
    lines = [line for line in grid.rows if not all(grid.is_empty(line, at) for at, _ in columns)]
    if len(lines) < 2:
        raise InputError(f"{path} has fewer than two points.")
    deflection, load = (_values(grid, lines, at) * (factor or 1.0) for at, factor in columns)
    # Laboratories may count downwards as negative.
    load = (-load if -load.min() > load.max() else load) + 0.0
    deflection = (-deflection if deflection[load.argmax()] < 0 else deflection) + 0.0
    marked_falling = np.zeros(len(lines), dtype=bool)
    for at in (at for at, name in enumerate(header) if words(name) == "branch"):
        marked_falling |= [words(grid.text(line, at)).startswith("post") for line in lines]
    rising, notes = rising_branch(grid.path, deflection, load, marked_falling)
    rest = np.setdiff1d(np.arange(len(lines)), rising)
    order = np.concatenate([rising, rest[np.lexsort((-load[rest], deflection[rest]))]])
    stated = all(factor for _, factor in columns)
    chosen = tuple(header[at] for at, _ in columns) if len(header) > 2 else ()
    return MeasuredCurve(
        grid.path, deflection[order], load[order], len(rising), stated, chosen, notes
    )


def _column(
    path: Path, header: list[str], wanted: str, names: tuple[set[str], ...], units: Units
) -> tuple[int, float | None]:
    """A column found by its name or else by its unit, and that unit's factor if it states one."""
    parts = [words(name).split() or [""] for name in header]
    # A single letter is a name only at the start: "load P" has no deflection in it.
    by_group = [
        [
            at
            for at, part in enumerate(parts)
            if part[0] in group or any(len(word) > 1 and word in group for word in part)
        ]
        for group in names
    ]
    known = _QUALIFIERS.union(*names)
    by_unit = [at for at, part in enumerate(parts) if part[-1] in units]
    found = next((found for found in by_group if found), by_unit)
    if len(found) == 1 and set(parts[found[0]]) - known - set(units) - {"in"}:
        # "Support deflection" or "FE load" is not to be preferred to another measure of its kind.
        found = sorted({*found, *(at for group in by_group for at in group if at in by_unit)})
    if len(found) != 1:
        choice = " or ".join(repr(header[at]) for at in found)
        problem = f"it may be {choice}" if found else f"there are only {', '.join(header)}"
        raise InputError(f"{path}: which column is {wanted}? {problem[0].upper()}{problem[1:]}.")
    at = found[0]
    others = [word for word in parts[at] if word not in known]
    if not others:
        return at, None
    is_scaled = re.search(r"10|\d[.,e]-?\d|[x*\u00d7] ?\d", header[at])
    is_doubled = any(word in units or word in _PREFIXES for word in others[:-1] if word != "in")
    if (
        others[-1] not in units
        or is_doubled
        or is_scaled
        or ("/" in header[at] and len(others) > 1)
    ):
        raise InputError(
            f"{path}: the unit of column {header[at]!r} is not clear. Name it {wanted}, or end its "
            f"name with one of {', '.join(units)}."
        )
    return at, units[others[-1]]


def _values(grid: Grid, lines: list[int], column: int) -> Floats:
    numbers = []
    for line in lines:
        if (number := grid.number(line, column)) is None:
            text = grid.text(line, column)
            raise InputError(f"{grid.place(line, column)}: {text!r} is not a number.")
        numbers.append(number)
    return np.array(numbers)
