"""Whether a measured load can be a slab's at all, or is in another unit."""

import math

import numpy as np

from fem_punch.case import Case

# No test is this many times above or below the rough capacity.
_FAR = 20.0


def is_plausible_load(load_kn: float, case: Case) -> bool:
    """Judged against 0.3 sqrt(fc) over the thickness, on a perimeter h / 2 from the column."""
    thickness = case.slab.thickness
    perimeter = 4 * (float(np.mean(case.column.size)) + thickness)
    rough_capacity_kn = 0.3 * math.sqrt(case.concrete.fc) * perimeter * thickness / 1000
    return 1 / _FAR < load_kn / rough_capacity_kn < _FAR
