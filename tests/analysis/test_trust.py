import pytest

from fem_punch.analysis.trust import untested_inputs


@pytest.mark.parametrize(
    ("measure", "table", "toughness"),
    [
        ("opening", [[3, 0], [0, 0.1]], None),
        ("opening", [[3, 0], [0, 0.3]], 3 * 0.3 / 2),
        ("opening", [[3, 0], [0.6, 0.05]], 1.8 * 0.05 + 0.6 * 0.95),
        ("opening", [[3, 0], [0, 2]], (3 + 1.5) / 2),
        ("strain", [[3, 0], [0, 0.001]], None),
        ("strain", [[3, 0], [0, 0.01]], 3 * 0.01 / 2 * 65),
    ],
)
def test_a_tough_tension_table_is_warned_of(stocky, measure, table, toughness):
    case = stocky.updated({"concrete.tension_measure": measure, "concrete.tension": table})
    warnings = " ".join(untested_inputs(case))
    if toughness is None:
        assert "too high" not in warnings
    else:
        assert f"about {toughness / (0.073 * 35**0.18):.1f} times" in warnings
