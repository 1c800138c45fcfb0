"""The sentences and tables of a finite-element solve, for the page and the terminal."""

from spinward import units as u
from spinward.models.stress.solution import HotSpotStress
from spinward.models.stress_table import StressTable
from spinward.reports.components import Table, TerminalBlock
from spinward.studies.stress.one_design import DesignStress

_PLACES = {
    "seat": "the pin's hole",
    "step": "the collar's step",
    "fillet": "the inner fillet",
    "floor": "the floor",
    "bore": "the bore or the hub",
    "cavity": "a cavity",
    "body": "anywhere else",
}
_PROPERTIES = {
    "mass": ("Mass", u.MASS),
    "radius": ("Radius of the centre of mass", u.LENGTH),
    "centre_height": ("Height of the centre of mass", u.LENGTH),
    "polar_inertia": ("Polar inertia", u.INERTIA),
    "diametral_inertia": ("Diametral inertia", u.INERTIA),
}


def part_name(result: DesignStress) -> str:
    """What people call the part."""
    return "bucket" if result.solution.part == "bucket" else "rotor"


def place(spot: HotSpotStress) -> str:
    """Where a hot spot lies, in words."""
    return f"Region: {_PLACES[spot.name]}"


def headline(result: DesignStress) -> str:
    """The highest stress, where it is, and how it compares with yield."""
    solution = result.solution
    text = (
        f"At {u.show(solution.speed, u.SPEED)} with a load of {u.show(result.load, u.MASS, 3)}, "
        f"the {part_name(result)}'s largest principal stress is "
        f'{u.show(solution.peak.loaded, u.STRESS, 3)}, at "{solution.peak.name}".'
    )
    if result.yield_strength:
        share = 100 * solution.peak.loaded / result.yield_strength
        text += f" That is {share:.0f} % of the yield strength of {result.material}."
    return f"{text} The mesh's estimated error is {_percent(solution.mesh_error)}."


def hot_spots_by_stress(result: DesignStress) -> list[HotSpotStress]:
    """The hot spots, with the highest first."""
    return sorted(result.solution.hot_spots, key=lambda spot: -spot.loaded)


def hot_spot_table(result: DesignStress) -> Table:
    """Each hot spot's stress and position."""
    rows = [["Hot spot", "Region", "Loaded", "Empty", "Mesh error", "x", "y", "z"]]
    for spot in hot_spots_by_stress(result):
        stresses = [u.show(stress, u.STRESS, 3) for stress in (spot.loaded, spot.empty)]
        position = [u.show(round(length, 4), u.LENGTH) for length in spot.position]
        rows.append(
            [spot.name, _PLACES[spot.name], *stresses, _percent(spot.mesh_error), *position]
        )
    return Table(rows, text_columns=2)


def property_table(result: DesignStress) -> Table:
    """The empty part's mass, centre and inertias."""
    rows = [[f"Empty {part_name(result)}", "Value"]]
    for key, value in result.properties.items():
        label, kind = _PROPERTIES[key]
        rows.append([label, u.show(value, kind)])
    return Table(rows)


def axes_note(result: DesignStress) -> str:
    """What the positions are measured from."""
    if result.solution.part == "bucket":
        return (
            "x runs along the bucket from the spin axis, y along its pin, and z up the spin axis."
        )
    return "z is the profile's height. x runs from the spin axis, through a cavity if there is one."


def terminal_blocks(result: DesignStress) -> list[TerminalBlock]:
    """What `stress` prints."""
    spots = hot_spot_table(result)
    return [headline(result), "", spots, axes_note(result), "", property_table(result)]


def table_blocks(table: StressTable) -> list[TerminalBlock]:
    """What `stress-table` prints: how many shapes were solved, and over which ranges."""
    rows = [["Column", "From", "To"]]
    for name in (*table.varied, *[f"{spot}.loaded" for spot in table.hot_spots], "mesh_error"):
        rows.append([name, *[u.show(end, table.kind(name)) for end in table.span(name)]])
    solved = f"{table.source}: {table.solved.sum()} of {len(table)} shapes are solved."
    usage = f"To use it, name it as stress_table in the machine's [{table.part}]."
    return [solved, "", Table(rows), "", usage]


def _percent(share: float) -> str:
    return f"{100 * share:.1f} %"
