"""The load belongs to the slab, and not to its mesh, its steps or its solver."""

import numpy as np
import pytest


def test_a_quarter_gives_the_whole_slab(stocky, plain, analyse):
    whole = analyse(stocky, {"mesh.symmetry": False})
    assert whole.cells == 4 * plain.cells
    assert whole.curve.load_kn[1] == pytest.approx(plain.curve.load_kn[1], rel=1e-3)
    assert whole.ultimate_load_kn == pytest.approx(plain.ultimate_load_kn, rel=0.03)


def test_nine_layers_give_the_load_of_six(stocky, plain, analyse):
    finer = analyse(stocky, {"mesh.layers": 9})
    assert finer.ultimate_load_kn == pytest.approx(plain.ultimate_load_kn, rel=0.05)


def test_halved_steps_give_the_same_curve(stocky, plain, analyse):
    finer = analyse(stocky, {"analysis.refine": 2})
    assert len(finer.curve) > 1.6 * len(plain.curve)
    assert finer.ultimate_load_kn == pytest.approx(plain.ultimate_load_kn, rel=0.02)
    along = np.linspace(0.1, 0.9, 17) * plain.deflection_at_ultimate_mm
    default, halved = (
        np.interp(along, run.curve.deflection_mm, run.curve.load_kn) for run in (plain, finer)
    )
    assert halved == pytest.approx(default, rel=0.02)


def test_single_bars_give_the_load_of_the_same_mat(stocky, stocky_bars_retyped, plain, analyse):
    singles = analyse(stocky, {"bars": stocky_bars_retyped["single bars"]})
    assert singles.ultimate_load_kn == pytest.approx(plain.ultimate_load_kn, rel=0.04)


def test_multigrid_follows_the_direct_solver(stocky, analyse):
    short = {"analysis.max_steps": 40, "mesh.layers": 4}
    direct, multigrid = (
        analyse(stocky, short | {"analysis.solver": s}).curve for s in ("direct", "multigrid")
    )
    at_the_same_deflection = np.interp(
        direct.deflection_mm, multigrid.deflection_mm, multigrid.load_kn
    )
    stiffness = (direct.load_kn / direct.deflection_mm).to_numpy()
    assert stiffness[-1] < 0.9 * stiffness[1]
    assert at_the_same_deflection[1:] == pytest.approx(direct.load_kn[1:], rel=0.02)


def test_plain_concrete_breaks_in_bending_at_a_load_that_finer_steps_confirm(stocky, analyse):
    default, finer = (analyse(stocky, {"bars": [], "analysis.refine": n}) for n in (1, 2))
    assert default.failure_mode == finer.failure_mode == "flexure"
    assert default.ultimate_load_kn == pytest.approx(finer.ultimate_load_kn, rel=0.02)
    assert default.case.analysis.refine == 1
    assert default.curve.dissipated_tension_j.is_monotonic_increasing
