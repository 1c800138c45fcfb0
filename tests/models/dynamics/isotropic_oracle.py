"""The oracle: a plain dense solve that shares no code and no method with the fast route.

It has absolute coordinates, the textbook's closed-form element matrices, constraints through a null
space, one linear solve for each speed, and a sweep for the critical speeds. A machine is a
dictionary of SI numbers, with the keys of a machine file.
"""

from itertools import pairwise

import numpy as np
from scipy import linalg, optimize

YOUNG = 2.1e11
POISSON = 0.3
DENSITY = 7850.0


def uniform_element(length, diameter, bore, timoshenko):
    """K, translational M and rotary M of a uniform element, for (w1, slope1, w2, slope2)."""
    area = np.pi / 4 * (diameter**2 - bore**2)
    moment = np.pi / 64 * (diameter**4 - bore**4)
    m = (bore / diameter) ** 2
    kappa = 6 * (1 + POISSON) / (7 + 6 * POISSON + (20 + 12 * POISSON) * m / (1 + m) ** 2)
    p = 24 * (1 + POISSON) * moment / (kappa * area * length**2) if timoshenko else 0.0

    def matrix(a, b, c, d, e, f):
        scale = np.array([1, length, 1, length])
        rows = [[a, b, c, d], [b, e, -d, f], [c, -d, a, -b], [d, f, -b, e]]
        return np.array(rows) * np.outer(scale, scale)

    stiffness = matrix(12, 6, -12, 6, 4 + p, 2 - p) * YOUNG * moment / ((1 + p) * length**3)
    translation = matrix(
        312 + 588 * p + 280 * p**2,
        44 + 77 * p + 35 * p**2,
        108 + 252 * p + 140 * p**2,
        -(26 + 63 * p + 35 * p**2),
        8 + 14 * p + 7 * p**2,
        -(6 + 14 * p + 7 * p**2),
    )
    rotary = matrix(36, 3 - 15 * p, -36, 3 - 15 * p, 4 + 5 * p + 10 * p**2, -1 - 5 * p + 5 * p**2)
    return (
        stiffness,
        translation * DENSITY * area * length / (840 * (1 + p) ** 2),
        rotary * DENSITY * moment * timoshenko / (30 * length * (1 + p) ** 2),
    )


class IsotropicOracle:
    """k, m, g, c, h and u are K, M, G, C, the loss factors' ηK, and the unbalance."""

    def __init__(self, machine):
        edges = np.cumsum([0, *(section["length"] for section in machine["shaft"])])
        cuts = [
            np.linspace(start, end, section["elements"] + 1)
            for (start, end), section in zip(pairwise(edges), machine["shaft"], strict=True)
        ]
        parts = [part["at"] for part in (*machine["body"], *machine["bearing"])]
        self.nodes = np.unique(np.concatenate([*cuts, parts]).round(13))
        self.size = 2 * len(self.nodes) + 2 * ("housing" in machine)
        self.k, self.m, self.g, self.c, self.h = np.zeros((5, self.size, self.size))
        self.u = np.zeros(self.size, complex)
        self._add_shaft(machine, edges)
        self._add_bodies(machine)
        self._add_supports(machine)

    def _add_shaft(self, machine, edges):
        timoshenko = machine["beam"]["theory"] == "timoshenko"
        for index, (start, end) in enumerate(pairwise(self.nodes)):
            section = machine["shaft"][np.searchsorted(edges, (start + end) / 2) - 1]
            k, m, rotary = uniform_element(
                end - start, section["diameter"], section["bore"], timoshenko
            )
            block = (slice(2 * index, 2 * index + 4),) * 2
            self.k[block] += k
            self.m[block] += (m + rotary) * machine["beam"]["shaft_mass"]
            self.g[block] += 2 * rotary * machine["beam"]["shaft_mass"]

    def _add_bodies(self, machine):
        for body in machine["body"]:
            w, tilt = self.on_shaft(body["at"])
            self.m += body["mass"] * np.outer(w, w)
            self.m += body["diametral_inertia"] * np.outer(tilt, tilt)
            self.g += body["polar_inertia"] * np.outer(tilt, tilt)
            couple = (body["diametral_inertia"] - body["polar_inertia"]) * body["tilt"]
            static = body["mass"] * body["eccentricity"]
            self.u += static * np.exp(1j * body["eccentricity_phase"]) * w
            self.u += couple * np.exp(1j * body["tilt_phase"]) * tilt
        if "housing" in machine:
            self.m[-2, -2] += machine["housing"]["mass"]
            self.m[-1, -1] += machine["housing"]["diametral_inertia"]

    def _add_supports(self, machine):
        def on_housing(at):
            rows = np.zeros((2, self.size))
            if "housing" in machine:
                rows[:, -2:] = [[1, at - machine["housing"]["at"]], [0, 1]]
            return rows

        supports = [(b, self.on_shaft(b["at"]) - on_housing(b["at"])) for b in machine["bearing"]]
        if "mounts" in machine:
            supports.append((machine["mounts"], on_housing(machine["mounts"]["at"])))
        self.springs = [
            (row, part[f"{kind}stiffness"], part[f"{kind}damping"], part["loss_factor"])
            for part, rows in supports
            for kind, row in zip(("", "tilt_"), rows, strict=True)
        ]
        for row, k, c, loss in self.springs:
            if np.isfinite(k):
                self.k += k * np.outer(row, row)
                self.c += c * np.outer(row, row)
                self.h += k * loss * np.outer(row, row)
        self.constraints = np.array([row for row, k, *_ in self.springs if np.isinf(k)])
        self.free = (
            linalg.null_space(self.constraints) if len(self.constraints) else np.eye(self.size)
        )

    def on_shaft(self, at):
        node = abs(self.nodes - at).argmin()
        return np.eye(self.size)[2 * node : 2 * node + 2]

    def respond(self, speed):
        """Every unknown, and the force through each spring."""
        matrix = self.k + 1j * (self.h + speed * self.c) - speed**2 * (self.m - self.g)
        load = speed**2 * self.u
        free = self.free
        q = free @ np.linalg.solve(free.T @ matrix @ free, free.T @ load)
        rigid = iter(
            np.linalg.lstsq(self.constraints.T, load - matrix @ q)[0]
            if len(self.constraints)
            else ()
        )
        forces = [
            next(rigid) if np.isinf(k) else (k + 1j * (k * loss + speed * c)) * (row @ q)
            for row, k, c, loss in self.springs
        ]
        return q, np.array(forces)

    def roots(self, speed, frequency):
        """The roots that vibrate, with each loss factor as a damper at `frequency`."""
        velocity = self.c + self.h / frequency - 1j * speed * self.g
        k, v, m = (self.free.T @ matrix @ self.free for matrix in (self.k, velocity, self.m))
        # Eigenvalues 1000/s, since M may be singular.
        top = -np.linalg.solve(k, np.hstack([1e3 * v, 1e6 * m]))
        inverse = np.linalg.eigvals(np.vstack([top, np.eye(len(k), 2 * len(k))]))
        roots = 1e3 / inverse[abs(inverse) > 1e-5 * abs(inverse).max()]
        return roots[-roots.real < 0.9 * abs(roots)]

    def criticals(self, top, direction):
        """Speeds at which a mode of one direction has the frequency of the speed."""

        def gaps(speed):
            frequencies = direction * self.roots(speed, speed).imag
            return np.sort(frequencies[frequencies > 0]) / speed - 1

        def gap(speed, rank):
            return np.append(gaps(speed), np.ones(rank + 1))[rank]

        grid = np.geomspace(1, top, 60)
        below = [(gaps(speed) < 0).sum() for speed in grid]
        crossings = []
        for (low, before), (high, after) in pairwise(zip(grid, below, strict=True)):
            for rank in range(min(before, after), max(before, after)):
                speed = optimize.brentq(gap, low, high, args=(rank,), rtol=1e-12)
                # A mode that has only just stopped being overdamped is a jump, not a crossing.
                if abs(gap(speed, rank)) < 1e-6:
                    crossings.append(speed)
        return np.sort(crossings)
