"""The ROSS half of `rotors.py`. It runs in ROSS's own environment, and is not run by hand.

It reads a JSON job from the file in its first argument, and writes the answers to the second.
"""

import json
import sys
import time
import tomllib
from pathlib import Path

import numpy as np
import ross


def build(saved, design):
    """The saved rotor's numbers, times the design's factors."""

    def parts(kind):
        return [part for name, part in saved.items() if name.startswith(kind)]

    given = {e["material"]["name"]: e["material"] for e in parts("ShaftElement")}
    materials = {
        name: ross.Material(name=name, rho=m["rho"], E=m["E"], G_s=m["G_s"])
        for name, m in given.items()
    }
    shaft = [
        ross.ShaftElement(
            n=e["n"],
            L=e["L"] * design["length"],
            idl=e["idl"] * design["width"],
            odl=e["odl"] * design["width"],
            material=materials[e["material"]["name"]],
        )
        for e in parts("ShaftElement")
    ]
    discs = [
        ross.DiskElement(n=e["n"], m=e["m"] * design["mass"], Id=e["Id"], Ip=e["Ip"])
        for e in parts("DiskElement")
    ]
    bearings = [bearing(e, design) for e in parts(("BearingElement", "SealElement"))]
    return ross.Rotor(shaft, discs, bearings)


def bearing(saved, design):
    """A bearing or a seal, with constant coefficients or a table against speed."""
    coefficients = {}
    for entry in ("xx", "xy", "yx", "yy"):
        coefficients[f"k{entry}"] = np.array(saved[f"k{entry}"]) * design["stiffness"]
        coefficients[f"c{entry}"] = np.array(saved[f"c{entry}"])
    if len(saved["kxx"]) == 1:
        constants = {key: values[0] for key, values in coefficients.items()}
        return ross.BearingElement(n=saved["n"], **constants)
    return ross.BearingElement(n=saved["n"], speed=np.array(saved["speed"]), **coefficients)


def evaluation(rotor, job):
    criticals = rotor.run_critical_speed(num_modes=job["eigenvalues"]).wd()
    speeds = np.array(job["speeds"])
    response = rotor.run_unbalance_response([job["node"]], [job["unbalance"]], [0.0], speeds)
    x = response.forced_resp[job["node"] * rotor.number_dof]
    return {"criticals": [*criticals], "real": [*x.real], "imag": [*x.imag]}


def campbell(rotor, job):
    return {"frequencies": rotor.run_campbell(np.array(job["speeds"]), job["lines"]).wd.tolist()}


if __name__ == "__main__":
    job = json.loads(Path(sys.argv[1]).read_text())
    saved, answers = tomllib.loads(Path(job["file"]).read_text()), []
    for design in job["designs"]:
        start = time.perf_counter()
        found = {"evaluation": evaluation, "campbell": campbell}[job["work"]](
            build(saved, design), job
        )
        answers.append(found | {"seconds": time.perf_counter() - start})
    Path(sys.argv[2]).write_text(json.dumps(answers))
