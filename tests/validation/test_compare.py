import json
import math
import random

import pytest
from PIL import Image

from fem_punch import InputError
from fem_punch.validation.comparison import compare
from fem_punch.validation.curves import read_curve

POINTS = [(0, 0), (0.2, 10), (1, 40), (2, 62.5), (3, 80), (4, 100), (4.5, 50), (6, 30)]
LINE = [(0, 0), (2, 50), (4, 100), (5, 60)]


def text(header, points=POINTS, form="{},{}"):
    return header + "".join(f"{form.format(*point)}\n" for point in points)


@pytest.mark.parametrize(
    "content",
    [
        text("deflection_mm,load_kN\n"),
        text("", [POINTS[at] for at in (5, 2, 7, 0, 4, 1, 6, 3)], "{}, {}"),
        text("", POINTS[::-1], "{}; {}").replace(".", ","),
        text("", form="{}  {}"),
        text("Deflection Mm,Load K N\n"),
        text("deflection_mm,load_kN\nmm,kN\n"),
        text("Dataset 1,\nX,Y\n"),
        text("Slab 1, first loading\n\nLOAD [KN],Central deflection (mm)\n", form="{1},{0}"),
        text("Durchbiegung (cm),Last (N)\n", [(w / 10, p * 1000) for w, p in POINTS]),
        text("w,P\n[m],[MN]\n", [(w / 1000, p / 1000) for w, p in POINTS]),
        text("Jack displacement (mm),Deflection (mm),Jack load (kN)\n", form="7,{},{}"),
        text("time_s,deflection,load\n", [(-w, -p) for w, p in POINTS], "7,{},{}"),
        text("deflection,load\n", [*POINTS[:6], (4, 70), (3.5, 40), (3, 0)]),
        text("deflection,load\n", [*POINTS[:3], (2, 60), (2, 65), *POINTS[4:]]),
        text("deflection,load,branch\n", form="{},{},pre_peak") + "3.9,95,post_peak\n",
        text("deflection,load,branch\n", form="{},{},pre_peak") + "20,110,post_peak\n",
        text("deflection,load\n", [*POINTS[:5], (2.7, 64), (2.8, 68), *POINTS[5:]]),
        text("deflection,load\n", [*POINTS[:6], (3.9, 93), (3.8, 85)]),
        text("deflection,load\n", [*POINTS[:6], (-25, 0)]),
    ],
)
def test_every_form_of_a_curve_gives_the_errors_worked_by_hand(write, result, content):
    score = compare(result(LINE, 2), read_curve(write(content)))
    # The line gives 25, 50, 75 and 100 kN where 40, 62.5, 80 and 100 were measured.
    assert score.mean_error_pct == pytest.approx((37.5 + 20 + 6.25 + 0) / 4)
    assert (score.max_error_pct, score.max_error_at_mm) == pytest.approx((37.5, 1))


@pytest.mark.parametrize(
    ("points", "note"),
    [
        ([*POINTS[:5], (2.7, 64), (2.8, 68), *POINTS[5:]], "unloading: 2 points"),
        ([(w + 0.3, p) for w, p in POINTS], "is 0.3 mm at no load"),
        ([(w - 1, p) for w, p in POINTS], "is -1 mm at no load"),
        ([(12 - w, p) for w, p in POINTS[:6]], "is 12 mm at no load"),
        ([(w, 1000 * p) for w, p in POINTS], "Check the header's units"),
    ],
)
def test_what_is_doubtful_about_a_curve_is_noted(write, result, points, note):
    score = compare(result(LINE, 2), read_curve(write(text("w_mm,P_kN\n", points))))
    assert note in " ".join(score.notes)


def test_a_dip_while_the_deflection_grows_is_scored(write):
    dipping = [*POINTS[:3], (1.2, 34), *POINTS[3:]]
    for points in (dipping, dipping[::-1], [*POINTS, (1.2, 34)]):
        curve = read_curve(write(text("w_mm,P_kN\n", points)))
        assert (curve.rising, curve.notes) == (7, ())


def test_no_order_of_a_seating_curve_is_taken_for_unloading(write):
    points = [(w / 10, 100 * math.sin(w * math.pi / 40) ** 2) for w in range(21)]
    for seed in range(30):
        shuffled = random.Random(seed).sample(points, len(points))
        curve = read_curve(write(text("w_mm,P_kN\n", shuffled)))
        assert curve.load_kn[: curve.rising][-13:] == pytest.approx([p for _, p in points[-13:]])


def test_a_run_that_fails_early_is_charged_for_the_rest(write, result):
    score = compare(result([(0, 0), (1, 40), (2, 62.5)], 2), read_curve(write(text(""))))
    assert (score.mean_error_pct, score.max_error_pct, score.points_beyond_run) == (50, 100, 2)


def test_load_regained_after_failure_earns_nothing(write, result):
    score = compare(result(POINTS, 3), read_curve(write(text(""))))
    assert score.max_error_pct == pytest.approx(37.5)


def test_a_run_without_a_capacity_is_said_to_be_so(write, result):
    score = compare(result([], None), read_curve(write(text(""))))
    assert score.mean_error_pct == 100
    assert "no capacity" in score.notes[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (text("", [(w, 1000 * p) for w, p in POINTS]), "other units"),
        (text("", [(p, w) for w, p in POINTS[:6]]), "swapped"),
        (text("", form="{},{},3"), "not two columns"),
        (text("deflection,load (tons)\n"), "unit of column"),
        (text("deflection,load (x1000 N)\n"), "unit of column"),
        (text("deflection (0.01 mm),load\n"), "unit of column"),
        (text("deflection,load 1 kN,load 2 kN\n", form="{},{},3"), "which column is load_kn"),
        (text("deflection_mm,load_kN\ncm,kN\n"), "unit of column"),
        (text("w (mm),FE load (kN),Test force (kN)\n", form="{},{},3"), "'FE load.* or 'Test"),
        (text("Support deflection (mm),w (mm),P\n", form="0,{},{}"), "'Support .* or 'w"),
        (text("a,b\n"), "which column is deflection_mm"),
        (text("w,P\n") + "7,\n", "line 10, P"),
        (text("w,P\n") + "7,nan\n", "not a finite"),
        (text("w,P\n", [*POINTS[:5], (2.5, 30), (2.1, 0), *POINTS[5:]]), "unloading"),
        ("w,P\n1,50\n", "fewer than two"),
        ("w,P\n0,0\n1,0\n", "above zero"),
    ],
)
def test_a_doubtful_curve_is_refused_with_its_cause(write, result, content, cause):
    with pytest.raises(InputError, match=cause):
        compare(result(LINE, 2), read_curve(write(content)))


def test_the_command_prints_json_and_draws_the_overlay(write, result, command, tmp_path):
    run = tmp_path / "run"
    result(LINE, 2, out=run)
    done = command("compare", run, write(text("")), "--json")
    assert json.loads(done.stdout)["mean_error_pct"] == pytest.approx(15.9375)
    assert Image.open(run / "comparison.png").width > 500
    said = command("compare", run, run / "curve.csv").stdout
    assert "mean      0.0 %" in said and "'deflection_mm' and 'load_kn'" in said
    assert command("compare", run, tmp_path / "absent.csv").exit_code == 2


def test_the_overlay_goes_with_the_result_that_it_shows(write, result, command, tmp_path):
    first = result(LINE, 2, out=tmp_path / "run")
    command("compare", first.folder, write(text("")))
    result(LINE, 2, out=first.folder)
    assert (first.folder / "comparison.png").exists()
    result(LINE, 2, first.case.updated({"concrete.fc": 60}), first.folder)
    assert not (first.folder / "comparison.png").exists()


def test_a_digitised_curve_peaks_where_its_thesis_says(public):
    curve = read_curve(public / "li_2000" / "P200.csv")
    assert (curve.peak_kn, curve.deflection_at_peak_mm) == pytest.approx((904, 4.23), rel=0.01)
