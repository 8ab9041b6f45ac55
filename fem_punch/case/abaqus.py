"""Read a Concrete Damaged Plasticity material pasted from an Abaqus input file."""

import math
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from fem_punch.case.messages import FieldError, blaming, suggestion
from fem_punch.case.units import convert, shown


class _System(NamedTuple):
    """The unit of each kind of quantity. Time is in seconds."""

    stress: str
    length: str
    energy: str
    density: str


UNIT_SYSTEMS = {
    "N-mm": _System("MPa", "mm", "N/mm", "t/mm3"),
    "N-m": _System("Pa", "m", "N/m", "kg/m3"),
    "kN-m": _System("kPa", "m", "kN/m", "t/m3"),
    "lbf-in": _System("psi", "in", "lbf/in", "lbf s2/in4"),
    "kip-in": _System("ksi", "in", "kip/in", "kip s2/in4"),
}

_PLASTICITY = "concrete damaged plasticity"
_HARDENING = "concrete compression hardening"
_STIFFENING = "concrete tension stiffening"
_COMPRESSION_DAMAGE = "concrete compression damage"
_TENSION_DAMAGE = "concrete tension damage"
# For each keyword: the columns before those of rate and temperature, and its parameters.
_KEYWORDS = {
    "material": (0, ("name",)),
    "density": (1, ()),
    "elastic": (2, ("type",)),
    _PLASTICITY: (5, ()),
    _HARDENING: (2, ()),
    _STIFFENING: (2, ("type",)),
    _COMPRESSION_DAMAGE: (2, ("tension recovery",)),
    _TENSION_DAMAGE: (2, ("type", "compression recovery")),
}
# These do nothing in a static analysis at one temperature.
_INERT = ("damping", "expansion", "conductivity", "specific heat")
_MEASURES = {"strain": "strain", "displacement": "opening", "gfi": "opening"}


@dataclass
class Material:
    """What a pasted material comes to."""

    fields: dict[str, Any] = field(default_factory=dict)
    """Fields of the concrete, in mm and MPa."""
    notes: list[str] = field(default_factory=list)
    """What is not taken over."""


@dataclass
class _Block:
    """A keyword with its parameters and data lines."""

    keyword: str
    parameters: dict[str, str]
    rows: list[list[float]] = field(default_factory=list)

    def __str__(self) -> str:
        return f"*{self.keyword.title()}"

    def only_row(self) -> list[float]:
        if len(self.rows) != 1:
            raise ValueError(f"{self} must have one data line, not {len(self.rows)}")
        return self.rows[0]

    def type(self, *choices: str) -> str:
        """The TYPE parameter; the first choice is Abaqus's default."""
        given = self.parameters.get("type", choices[0])
        if given not in choices:
            raise ValueError(f"{self} cannot have type={given}. {suggestion(given, choices)}")
        return given


def read_material(text: object, units: object) -> Material:
    """The concrete's fields from the text of one material, or a FieldError."""
    system = _unit_system(units)
    with blaming("abaqus"):
        if not isinstance(text, str):
            raise ValueError('must be the material\'s text, between """ and """')
        blocks = _blocks(text)
        if _PLASTICITY not in blocks:
            raise ValueError("has no *Concrete Damaged Plasticity. Paste the concrete's material")
        material = Material()
        _read_elasticity(blocks, system, material)
        _read_plasticity(blocks[_PLASTICITY], material)
        _read_compression(blocks, system, material)
        _read_tension(blocks, system, material)
    _check_units(material, str(units))
    material.notes += [f"{blocks[name]} is not used." for name in _INERT if name in blocks]
    if absent := [f"*{name.title()}" for name in list(_KEYWORDS)[1:] if name not in blocks]:
        material.notes.append(
            f"there is no {', '.join(absent)}. Where no field takes their place, "
            "fem-punch's defaults apply, not Abaqus's."
        )
    return material


def _unit_system(units: object) -> _System:
    wanted = re.sub(r"[\s,_-]+", "-", str(units).strip().lower())
    for name, system in UNIT_SYSTEMS.items():
        if name.lower() == wanted:
            return system
    fault = "is required, as Abaqus has no units" if units is None else f"cannot be {shown(units)}"
    raise FieldError("abaqus_units", f"{fault}. Choose from: {', '.join(UNIT_SYSTEMS)}")


def _check_units(material: Material, units: str) -> None:
    modulus = material.fields.get("E")
    if modulus is not None and not 1000 <= modulus <= 150_000:
        raise FieldError(
            "abaqus_units",
            f"in {units}, *Elastic gives E = {modulus:g} MPa, which no concrete has. "
            f"Which of {', '.join(UNIT_SYSTEMS)} is the material in?",
        )


def _blocks(text: str) -> dict[str, _Block]:
    blocks: dict[str, _Block] = {}
    block = None
    for line in map(str.strip, text.splitlines()):
        if not line or line.startswith("**"):
            continue
        if line.startswith("*"):
            block = _keyword_line(line)
            if block.keyword in blocks:
                raise ValueError(f"{block} appears twice. Paste one material only")
            blocks[block.keyword] = block
        elif block is None:
            raise ValueError(f"must start with a keyword such as *Material, not {shown(line)}")
        elif block.keyword not in _INERT:
            block.rows.append(_data_line(line, block))
    return blocks


def _keyword_line(line: str) -> _Block:
    keyword, *settings = (" ".join(item.lower().split()) for item in line[1:].split(","))
    pairs = (setting.partition("=") for setting in settings if setting)
    block = _Block(keyword, {name.strip(): value.strip() for name, _, value in pairs})
    if keyword in _INERT:
        return block
    if keyword not in _KEYWORDS:
        known = ", ".join(f"*{name.title()}" for name in _KEYWORDS)
        raise ValueError(f"{shown(line)} cannot be honoured. Remove it. These are read: {known}")
    for name in block.parameters:
        if name not in _KEYWORDS[keyword][1]:
            raise ValueError(f"{block}: the parameter {shown(name)} cannot be honoured. Remove it")
    return block


def _data_line(line: str, block: _Block) -> list[float]:
    """The line's numbers. As in Abaqus, blank and missing ones are zero."""
    columns = _KEYWORDS[block.keyword][0]
    numbers = [_number(item, block) for item in line.split(",")]
    if any(numbers[columns:]):
        raise ValueError(
            f"{block}: {shown(line)} has more than {columns} columns. Rate, temperature and field "
            "columns cannot be honoured: remove them. Decimals take a point, not a comma"
        )
    return (numbers + [0.0] * columns)[:columns]


def _number(text: str, block: _Block) -> float:
    try:
        number = float(text.strip().lower().replace("d", "e") or 0)
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{block}: {shown(text.strip())} is not a number. Separate them by commas")
    return number


def _read_elasticity(blocks: dict[str, _Block], system: _System, material: Material) -> None:
    if block := blocks.get("elastic"):
        block.type("isotropic", "iso")
        modulus, poisson = block.only_row()
        material.fields |= {"E": convert(modulus, system.stress, "stress"), "poisson": poisson}
    if block := blocks.get("density"):
        material.fields["density"] = convert(block.only_row()[0], system.density, "density")


def _read_plasticity(block: _Block, material: Material) -> None:
    dilation, eccentricity, biaxial_ratio, meridian_ratio, viscosity = block.only_row()
    # Zero stands for Abaqus's default.
    material.fields |= {
        "dilation": dilation,
        "biaxial_ratio": biaxial_ratio or 1.16,
        "meridian_ratio": meridian_ratio or 2 / 3,
    }
    material.notes.append(
        f"the flow potential's eccentricity, {eccentricity or 0.1:g}, is not used. The dilation "
        "angle acts in compression, and cracks open normal to themselves, so expect other "
        "results than Abaqus's."
    )
    if viscosity:
        material.notes.append(
            f"the viscosity, {viscosity:g}, is not used: softening has a fixed delay of its own."
        )


def _read_compression(blocks: dict[str, _Block], system: _System, material: Material) -> None:
    if block := blocks.get(_HARDENING):
        material.fields["compression"] = tuple(
            (convert(stress, system.stress, "stress"), strain) for stress, strain in block.rows
        )
    if block := blocks.get(_COMPRESSION_DAMAGE):
        material.fields["compression_damage"] = tuple(map(tuple, block.rows))
        _note_recovery(block, "tension recovery", 0, material)


def _read_tension(blocks: dict[str, _Block], system: _System, material: Material) -> None:
    if block := blocks.get(_STIFFENING):
        kind = block.type("strain", "displacement", "gfi")
        if kind == "gfi":
            rows = _linear_softening(block, system)
        else:
            rows = [
                (convert(stress, system.stress, "stress"), measure)
                for stress, measure in _openings_in_mm(block, system)
            ]
        material.fields |= {"tension": tuple(rows), "tension_measure": _MEASURES[kind]}
    if block := blocks.get(_TENSION_DAMAGE):
        measure = _MEASURES[block.type("strain", "displacement")]
        if material.fields.setdefault("tension_measure", measure) != measure:
            raise ValueError(
                f"{block} and *Concrete Tension Stiffening must both be against strain, or both "
                "against displacement. With type=GFI, give the damage type=DISPLACEMENT"
            )
        material.fields["tension_damage"] = tuple(_openings_in_mm(block, system))
        _note_recovery(block, "compression recovery", 1, material)


def _linear_softening(block: _Block, system: _System) -> list[tuple[float, float]]:
    """Abaqus's GFI: the stress falls linearly from ft to zero at an opening of 2 Gf / ft."""
    strength, energy = block.only_row()
    if strength <= 0 or energy <= 0:
        raise ValueError(f"{block}, type=GFI needs a positive strength and fracture energy")
    ft = convert(strength, system.stress, "stress")
    return [(ft, 0.0), (0.0, 2 * convert(energy, system.energy, "energy") / ft)]


def _openings_in_mm(block: _Block, system: _System) -> list[tuple[float, float]]:
    unit = system.length if block.parameters.get("type") == "displacement" else "mm"
    return [(first, convert(second, unit, "length")) for first, second in block.rows]


def _note_recovery(block: _Block, name: str, default: float, material: Material) -> None:
    if name in block.parameters and _number(block.parameters[name], block) != default:
        material.notes.append(
            f"{name}={block.parameters[name]} is not used: recovery cannot be set, and a crack "
            "that closes always recovers its stiffness."
        )
