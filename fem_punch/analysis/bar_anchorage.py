"""How much of a single bar's force is developed near an end that stops inside the slab.

Without this, a bar would act on the whole cell in which it ends, and bridge any gap in it.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from fem_punch.arrays import Floats
from fem_punch.case import Bars, Case
from fem_punch.geometry.bars import is_bent_up, single_bar_ends
from fem_punch.geometry.model import Lines
from fem_punch.geometry.shapes import TOUCHING, outline

# A bar that stops this short of an edge or an opening is hooked there, as a mat's bars are (mm).
_END_COVER = 100.0


def bonded_stress(length: Floats, diameter: float, cover: float, fc: float) -> Floats:
    """The mean stress that a straight bar develops over a length (MPa, mm).

    Model Code 2010, equation 6.1-19, without links and with the cover the same all round.
    """
    confinement = float(np.clip(cover / diameter, 0.5, 3.5)) ** 0.25
    size = (25 / diameter) ** 0.2
    return 54 * (fc / 25) ** 0.25 * size * (length / diameter) ** 0.55 * confinement


def free_ends(case: Case) -> dict[str, Floats]:
    """(ends, 3) by the path of each level single bar that has any.

    An end is not free at the concrete's edge, or where it meets another bar's: those are one bar.
    """
    singles = {i: single_bar_ends(case, bars) for i, bars in enumerate(case.bars) if bars.start}
    if not singles:
        return {}
    every_end = KDTree(np.vstack(list(singles.values())))
    holes = shapely.union_all([outline(o.shape, o.size, o.centre) for o in case.openings])
    concrete = outline(case.slab.shape, case.slab.size).difference(holes)
    found = {}
    for index, ends in singles.items():
        if is_bent_up(case, case.bars[index]):
            continue
        outwards = (ends - ends[::-1]) / np.linalg.norm(ends[1] - ends[0])
        onwards = np.stack([ends, ends + _END_COVER * outwards], axis=1)[..., :2]
        is_free = shapely.contains(concrete, shapely.linestrings(onwards))
        is_free &= every_end.query_ball_point(ends, TOUCHING, return_length=True) == 1
        if is_free.any():
            found[f"bars.{index}"] = ends[is_free]
    return found


def developed_shares(case: Case, bars: Bars, lines: Lines, ends: Floats) -> Floats:
    """Of each segment's area. A crack picks its weakest section, the one nearest a free end."""
    assert bars.diameter is not None
    lengths = np.min([KDTree(ends).query(each)[0] for each in (lines.start, lines.end)], axis=0)
    height = float(ends[:, 2].mean())
    cover = min(height, case.slab.thickness - height) - bars.diameter / 2
    return np.minimum(bonded_stress(lengths, bars.diameter, cover, case.concrete.fc) / bars.fy, 1)
