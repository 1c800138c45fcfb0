"""The ROSS half of `against_ross.py`. It runs in ROSS's own environment, and is not run by hand.

It reads a JSON job from the file in its first argument, and writes the answers to the second.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import ross


def evaluate(design: dict[str, float], speeds: list[float]) -> dict[str, Any]:
    """Build rotor b, and find its three critical speeds and its response."""
    start = time.perf_counter()
    steel = ross.Material(name="steel", rho=7850, E=205e9, G_s=79e9)
    length, diameter = design["shaft.shaft.length"] / 8, design["shaft.shaft.diameter"]
    shaft = [ross.ShaftElement(L=length, idl=0, odl=diameter, material=steel) for _ in range(8)]
    disc = ross.DiskElement(n=8, m=design["body.disc.mass"], Id=360e-6, Ip=620e-6)
    bearings = [
        ross.BearingElement(n=node, kxx=design[f"bearing.{name}.stiffness"], cxx=60)
        for node, name in ((0, "lower"), (4, "upper"))
    ]
    rotor = ross.Rotor(shaft, [disc], bearings)
    # Six eigenvalues give just the three criticals in our range. ROSS's default does more work.
    criticals = rotor.run_critical_speed(num_modes=6).wd()
    response = rotor.run_unbalance_response([8], [5e-6], [0.0], np.array(speeds))
    seconds = time.perf_counter() - start
    x = response.forced_resp[8 * rotor.number_dof]
    return {"seconds": seconds, "criticals": [*criticals], "real": [*x.real], "imag": [*x.imag]}


if __name__ == "__main__":
    job = json.loads(Path(sys.argv[1]).read_text())
    answers = [evaluate(design, job["speeds"]) for design in job["designs"]]
    Path(sys.argv[2]).write_text(json.dumps({"version": ross.__version__, "answers": answers}))
