"""The name and the unit in a column's header: "load_kN", "Deflection (cm)", "fc [psi]"."""

import re
import unicodedata
from collections.abc import Mapping

Units = Mapping[str, float]
"""Factors to the project's unit, which comes first. Names are in lower case."""

LENGTH: Units = {"mm": 1, "cm": 10, "m": 1000, "in": 25.4, "inch": 25.4, "ft": 304.8, "um": 1e-3}
FORCE: Units = {
    "kn": 1,
    "n": 1e-3,
    "mn": 1000,
    "kip": 4.4482216,
    "kips": 4.4482216,
    "lb": 4.4482216e-3,
    "lbf": 4.4482216e-3,
    "kgf": 9.80665e-3,
    "tf": 9.80665,
}
STRESS: Units = {
    "mpa": 1,
    "n mm2": 1,
    "kpa": 1e-3,
    "pa": 1e-6,
    "psi": 6.894757e-3,
    "ksi": 6.894757,
    "kg cm2": 0.0980665,
    "kgf cm2": 0.0980665,
}
PERCENT: Units = {"pct": 1, "percent": 1}
DENSITY: Units = {"kg m3": 1, "pcf": 16.018463}


def words(header: str) -> str:
    """A header as lower-case words: "V_test (kN)" and "vTest [kN]" are both "v test kn"."""
    text = unicodedata.normalize("NFKC", header).replace("%", " pct ").replace("\u03bcm", "um")
    text = re.sub(r"\b(k|M|G)(N|Pa)\b", lambda unit: unit[0].lower(), text.replace("_", " "))
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z])(?=\d[A-Z])", " ", text)
    text = " ".join(re.findall(r"[^\W_]+", text.casefold()))
    # "K N" must not be taken for newtons. A row of units may repeat the header's.
    text = re.sub(r"\b([kmc]) (n|m|pa)$", r"\1\2", text)
    return re.sub(r"\b(\w+) \1$", r"\1", text)
