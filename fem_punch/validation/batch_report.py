"""The report on a table of tests."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from fem_punch.validation.page import Section, shown, tabulate, write_html
from fem_punch.validation.table import OVERHANG

FORMULAS = {
    "ec2": "Eurocode 2",
    "ec2_6_47": "Eurocode 2, equation 6.47 alone",
    "csct": "Critical shear crack theory",
}
FILES = REPORT, LOADS, TRENDS = "report.html", "test_against_prediction.png", "trends.png"

_STATISTICS = {
    "rows": ("Rows", ""),
    "method": ("Method", ""),
    "compared": ("Compared", ".0f"),
    "mean": ("Mean", ".3f"),
    "cov": ("CoV", ".3f"),
    "mean_thinnest_third": ("Thinnest third", ".3f"),
    "mean_thickest_third": ("Thickest third", ".3f"),
}
_TESTS = {
    "name": ("Test", ""),
    "subset": ("Subset", ""),
    "d_mm": ("d (mm)", ".0f"),
    "rho_pct": ("Steel (%)", ".2f"),
    "fc_mpa": ("fc (MPa)", ".1f"),
    "v_test_kn": ("Measured (kN)", ".1f"),
    "predicted_kn": ("Predicted (kN)", ".1f"),
    "ratio": ("Ratio", ".2f"),
    "ec2_ratio": ("Ratio, Eurocode 2", ".2f"),
    "csct_ratio": ("Ratio, crack theory", ".2f"),
    "failure_mode": ("Observed failure", ""),
    "predicted_mode": ("Predicted failure", ""),
}
_RULE = (
    "Each row is a slab with one two-way mat at the given ratio and depth, without top steel, "
    "on a continuous bearing that lets the corners lift. Where the row does not say, "
    f"the slab reaches {OVERHANG} h beyond its supports, and the bars' size, "
    "the aggregate and the density are the defaults. The column 'assumed' of results.csv lists "
    "what was filled in for each row. No safety factors are applied, here or in the formulas."
)


def verdict(figures: dict[str, Any]) -> str:
    """The headline figures in two sentences."""
    return (
        f"{figures['count'] - figures['without_capacity']} of {figures['count']} established a "
        f"capacity. Test over prediction on {figures['compared']}: "
        f"mean {shown(figures['mean'], '.3f')}, CoV {shown(figures['cov'], '.3f')}."
    )


def cautions(summary: dict[str, Any]) -> Iterator[str]:
    """What to look into before trusting the statistics."""
    if names := ", ".join(summary["far_off"]):
        yield f"Counted, but so far off that an input or its unit may be wrong: {names}."
    if count := summary["with_warnings"]:
        yield f"{count} of the analyses gave warnings, which the report lists."


def write_report(rows: pd.DataFrame, summary: dict[str, Any], out: Path) -> None:
    """Write report.html and its pictures."""
    from fem_punch.validation import plots

    plots.draw_test_against_prediction(rows, "subset", out / LOADS)
    plots.draw_trends(rows, "subset", out / TRENDS)
    reading = (
        "A ratio above 1 is on the safe side. CoV is the sample standard deviation over the mean, "
        "and the thirds are by effective depth. A row without a capacity or a measured load has "
        "no ratio, so look at the number compared before setting one method against another."
    )
    sections = [
        Section(
            "Test over prediction",
            [verdict(summary), *cautions(summary), reading],
            tabulate(_statistics(summary), _STATISTICS),
            {LOADS: "Measured against predicted load"},
        )
    ]
    if len(failed := rows[rows["predicted_kn"].isna()]):
        reasons = tabulate(failed, {"name": ("Test", ""), "reason": ("Reason", "")})
        sections.append(Section("Rows without a capacity", table=reasons))
    named = {key: column for key, column in _TESTS.items() if (rows[key] != "").any()}
    made_by = "fem-punch {fem_punch}, model version {model}.".format(**summary["versions"])
    sections += [
        Section("Trends", pictures={TRENDS: "Test over prediction against five properties"}),
        Section("Every test", table=tabulate(rows, named)),
        Section("How the rows were modelled", [_RULE, made_by]),
    ]
    if unused := ", ".join(summary["unused_columns"]):
        sections[0].paragraphs.append(f"These columns of the table were not used: {unused}.")
    if len(warned := rows[rows["warnings"] != ""]):
        warnings = tabulate(warned, {"name": ("Test", ""), "warnings": ("Warnings", "")})
        sections.insert(-1, Section("Warnings", table=warnings))
    part = f", subset {summary['subset']}" if summary["subset"] else ""
    write_html(f"Validation on {summary['table']}{part}", sections, out / REPORT)


def _statistics(summary: dict[str, Any]) -> pd.DataFrame:
    groups = [("all", summary)]
    groups += [item for item in summary["subsets"].items() if item[1]["count"] < summary["count"]]
    lines = []
    for name, figures in groups:
        lines.append({"rows": f"{name} ({figures['count']})", "method": "fem-punch", **figures})
        lines += [{"method": FORMULAS[key], **its} for key, its in figures["formulas"].items()]
    return pd.DataFrame(lines)
