"""Shaped machines for tests. Lengths are in mm, and angles in degrees."""

from tests.support import example

BUCKET = {
    "bore": 73,
    "depth": 115,
    "wall": 5.5,
    "floor": 9,
    "fillet": 6,
    "collar_wall": 12.5,
    "collar_length": 45,
    "pin_diameter": 16,
    "pin_depth": 23,
    "pivot_radius": 100,
}
PROFILE = [(12, 0), (106, 0), (120, 14), (120, 40), (78, 108), (12, 64)]
CAVITIES = {
    "count": 8,
    "diameter": 29,
    "angle": 34,
    "max_radius": 108,
    "min_radius": 45,
    "bottom": 10,
    "fill_density": 1200,
}
DENSITY = 2810
_UNITS = {"count": "", "angle": "deg", "fill_density": "kg/m^3"}


def bucket_machine(**dimensions):
    """The load lies on the floor."""
    shape = BUCKET | dimensions
    floor = shape["pivot_radius"] - shape["pin_depth"] + shape["depth"]
    written = {key: f"{value} mm" for key, value in shape.items()}
    bucket = {"shape": written, "load_radius": f"{floor} mm"}
    return example("shaped-bucket", bucket=bucket, containment={"inner_radius": "400 mm"})


def rotor_machine(profile=PROFILE, has_cavities=True, **cavities):
    corners = [{"radius": f"{radius} mm", "height": f"{height} mm"} for radius, height in profile]
    written = {
        key: f"{value} {_UNITS.get(key, 'mm')}".strip()
        for key, value in (CAVITIES | cavities).items()
    }
    disc = {"shape": {"profile": corners}, "cavities": written if has_cavities else None}
    return example("shaped-rotor", disc=disc, duty=None)
