import numpy as np
import pytest
from structuralcodes.codes import mc2010

from fem_punch.analysis.bar_anchorage import bonded_stress, free_ends

STEEL = {"diameter": 12, "fy": 500}


def broken_on_the_axes(overlap):
    """The ten bars each way of `stocky` as halves, which reach past the axis by half of this."""
    halves = [(-380, overlap / 2), (-overlap / 2, 380)]
    return [
        STEEL | {"start": [start, place][::way], "end": [end, place][::way], "depth": depth}
        for place in 76 * (np.arange(10) - 4.5)
        for start, end in halves
        for way, depth in ((1, 111), (-1, 99))
    ]


def test_the_bond_is_that_of_model_code_2010():
    expected = mc2010.f_stm(38, 16, 300, 25, 25.0001, 0, 0)
    assert bonded_stress(np.array(300.0), 16, 25, 38) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("ends", "free"),
    [
        ([(-200, 200)], 2),
        ([(-350, 200)], 1),
        ([(-380, 0), (0, 380)], 0),
        ([(-380, -5), (5, 380)], 2),
    ],
)
def test_ends_are_free_unless_at_an_edge_or_joined(stocky, ends, free):
    bars = [STEEL | {"start": [a, 100], "end": [b, 100], "depth": 100} for a, b in ends]
    assert sum(map(len, free_ends(stocky.updated({"bars": bars})).values())) == free


def test_a_gap_in_the_bars_is_not_bridged_but_a_long_lap_holds(stocky, plain, analyse):
    unreinforced = analyse(stocky, {"bars": []})
    gapped, lapped = (analyse(stocky, {"bars": broken_on_the_axes(each)}) for each in (-10, 500))
    assert gapped.ultimate_load_kn < 1.1 * unreinforced.ultimate_load_kn
    assert lapped.ultimate_load_kn > 0.96 * plain.ultimate_load_kn
