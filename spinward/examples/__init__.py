"""The machines, studies and tables that ship with Spinward."""

import tomllib
from pathlib import Path

from spinward.errors import InputError, suggest
from spinward.io.documents import write_new

DESCRIPTIONS = {
    "auto-balancer": "Machine: a basket with an uneven load, and a ring of balls that cancels it",
    "bench-centrifuge": "Machine: shaped buckets with a stress table, rated bearings and a frame",
    "calibrate-pico21": "Study: mounts and neck of the microcentrifuge, from measured frequencies",
    "choose-shell": "Study: material, stock thickness and retirement limit for the swing buckets",
    "fixed-angle": "Machine: a fixed-angle rotor in a mix of runs, with rated bearings",
    "fixed-angle-shell": "Study: a shell for that rotor, and what ends the machine's life",
    "hydraulic-drive": "Machine: an industrial bowl that a hydraulic motor turns",
    "life-and-margin": "Study: what drives B1 life and the probability that the shell fails",
    "lighter-shell": "Study: a lighter shell from the bucket's shape, with mounts and shaft",
    "long-life-bucket": "Machine: swinging buckets that last thousands of runs, and a frame",
    "pico21": "Machine: a microcentrifuge on rubber mounts, fitted to published frequencies",
    "quick-balancer": "Study: the auto-balancer's settling time against its mass",
    "reliable-shell": "Study: shell, buckets and speed for a risk of one in a million",
    "rotor-family": "Study: one shell and one set of mounts for a swinging and a fixed-angle rotor",
    "rotor-family-fixed": "Machine: that study's centrifuge with its fixed-angle rotor",
    "rotor-family-swinging": "Machine: the same centrifuge with its swinging buckets",
    "shaped-bucket": "Machine: the swinging buckets from the dimensions of their drawing",
    "shaped-rotor": "Machine: a fixed-angle rotor from its profile and its cavities",
    "sweep-mounts": "Study: a grid of mounts and necks, and which of them meet the limits",
    "swing-bucket": "Machine: a bench centrifuge with four swinging buckets and a steel shell",
    "swing-out": "Machine: buckets that swing out as an electric drive runs them up",
}
TABLES = {
    "balance-runs": "Table: simulated trial runs with amplitudes alone, for balance",
    "balance-two-planes": "Table: simulated trial runs in two planes with phases, for balance",
    "shaker-test": 'Table: a simulated shaker test, for fit-mount with --mass "2 kg"',
}
# Scripts expect these files beside an example, although it does not name them.
_ALSO_COPIED = {"lighter-shell": ("swing-bucket",)}


def path(name: str) -> Path:
    """The file of an example, whose name may have its suffix or not."""
    name = name.removesuffix(".toml").removesuffix(".csv")
    if name in TABLES:
        return Path(__file__).with_name(f"{name}.csv")
    if name not in DESCRIPTIONS:
        raise InputError(f'"{name}" is no example. {suggest(name, DESCRIPTIONS | TABLES)}')
    return Path(__file__).with_name(f"{name}.toml")


def copy(name: str, folder: Path) -> list[Path]:
    """Copy an example into a folder, with its machines if it is a study, and any stress table.

    Parameters
    ----------
    name
        A key of `DESCRIPTIONS` or of `TABLES`.
    folder
        It is made if it is missing. A file in it that differs is never replaced.

    Returns
    -------
    The copies, with that of the example itself first.
    """
    example = path(name)
    sources = [example]
    if example.suffix == ".toml":
        document = tomllib.loads(example.read_text("utf-8"))
        named = [
            table["machine"]
            for table in (document, *document.get("case", ()))
            if "machine" in table
        ]
        sources += map(path, named)
        for source in list(sources):
            document = tomllib.loads(source.read_text("utf-8"))
            rotor = document.get("bucket") or document.get("disc") or {}
            if "stress_table" in rotor:
                sources.append(example.with_name(rotor["stress_table"]))
    sources += map(path, _ALSO_COPIED.get(example.stem, ()))
    targets = {folder / source.name: source.read_bytes() for source in sources}
    write_new(targets)
    return list(targets)
