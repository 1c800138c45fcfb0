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
    x, orbits = response(rotor, job, job["speeds"])
    return {"criticals": [*criticals], "real": [*x.real], "imag": [*x.imag], "orbits": [*orbits]}


def response(rotor, job, speeds):
    """The complex amplitude of x at the unbalance, and the major semi-axis of its orbit."""
    found = rotor.run_unbalance_response([job["node"]], [job["unbalance"]], [0.0], np.array(speeds))
    x, y = found.forced_resp[job["node"] * rotor.number_dof :][:2]
    return x, (abs(x + 1j * y) + abs(x - 1j * y)) / 2


def campbell(rotor, job):
    return {"frequencies": rotor.run_campbell(np.array(job["speeds"]), job["lines"]).wd.tolist()}


def cross_coupled_example():
    """Example 5.9.4 of Friswell, Penny, Garvey and Lees (2010), with ROSS's symmetric coupling."""
    steel = ross.Material(name="steel", rho=7810, E=211e9, G_s=81.2e9)
    shaft = [ross.ShaftElement(L=0.25, idl=0, odl=0.05, material=steel) for _ in range(6)]
    discs = [
        ross.DiskElement.from_geometry(n=node, material=steel, width=0.07, i_d=0.05, o_d=diameter)
        for node, diameter in ((2, 0.28), (4, 0.35))
    ]
    coefficients = {"kxx": 1e6, "kyy": 1e6, "kxy": 5e5, "kyx": 5e5, "cxx": 0}
    return ross.Rotor(shaft, discs, [ross.BearingElement(n=n, **coefficients) for n in (0, 6)])


def answer(job):
    if job["work"] == "save":
        examples = {
            "friswell_5_9_4_cross_coupled": cross_coupled_example,
            "compressor_example": ross.rotor_assembly.compressor_example,
        }
        examples[job["name"]]().save(job["file"])
        return []
    saved = tomllib.loads(Path(job["file"]).read_text())
    work = {"evaluation": evaluation, "campbell": campbell}[job["work"]]
    answers = []
    for design in job["designs"]:
        start = time.perf_counter()
        rotor = build(saved, design)
        found = work(rotor, job)
        found["seconds"] = time.perf_counter() - start
        if "orbit_speed" in design:
            found["orbit"] = response(rotor, job, [design["orbit_speed"]])[1][0]
        answers.append(found)
    return answers


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(json.dumps(answer(json.loads(Path(sys.argv[1]).read_text()))))
