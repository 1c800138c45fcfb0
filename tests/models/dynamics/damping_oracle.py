"""The oracle for damping in the shaft and for seats: dense, in x and y, in absolute coordinates.

It takes the supports, the housing and the bare shaft from the general oracle. A rotating loss
factor is the damper η/|ω − Ω| for each of an orbit's two circles, just as its definition says.
"""

from itertools import pairwise

import numpy as np
from scipy import linalg, optimize

from tests.models.dynamics.general_oracle import GeneralOracle, long_axis
from tests.models.dynamics.isotropic_oracle import uniform_element

QUARTER_TURN = np.array([[0.0, -1], [1, 0]])
# They pick the circles out of amplitudes of exp(iωt), for ω > 0.
FORWARD = np.array([[1, 1j], [-1j, 1]]) / 2
BACKWARD = FORWARD.conj()


class DampingOracle:
    """The unknowns of each plane are the general oracle's, and then two for each body."""

    def __init__(self, machine):
        weightless = {"mass": 0.0, "diametral_inertia": 0.0, "polar_inertia": 0.0}
        self.bare = GeneralOracle(machine | {"body": [b | weightless for b in machine["body"]]})
        self.size = self.bare.size + 2 * len(machine["body"])
        self.to_bare = np.kron(np.eye(2), np.eye(self.bare.size, self.size))
        self.k, self.m, self.g, self.c, self.r, self.n = np.zeros((6, self.size, self.size))
        self.u = np.zeros(self.size, complex)
        self._add_sections(machine)
        rigid_seats = np.reshape(self._add_bodies(machine), (-1, self.size))
        self.constraints = np.vstack(
            [self.bare.constraints @ self.to_bare, np.kron(np.eye(2), rigid_seats)]
        )
        self.free = np.eye(2 * self.size)
        if len(self.constraints):
            self.free = linalg.null_space(self.constraints)

    def _add_sections(self, machine):
        edges = np.cumsum([0, *(section["length"] for section in machine["shaft"])])
        timoshenko = machine["beam"]["theory"] == "timoshenko"
        for index, (start, end) in enumerate(pairwise(self.bare.shaft.nodes)):
            section = machine["shaft"][np.searchsorted(edges, (start + end) / 2) - 1]
            k, m, rotary = uniform_element(
                end - start, section["diameter"], section["bore"], timoshenko
            )
            mass = (m + rotary) * machine["beam"]["shaft_mass"]
            block = (slice(2 * index, 2 * index + 4),) * 2
            self.c[block] += section.get("mass_damping", 0) * mass
            self.c[block] += section.get("stiffness_damping", 0) * k
            self.r[block] += section.get("rotating_damping", 0) * k
            self.n[block] += section.get("rotating_loss_factor", 0) * k

    def _add_bodies(self, machine):
        """Returns the rows of the stretches that are held at 0."""
        rigid = []
        for index, body in enumerate(machine["body"]):
            w, tilt = own = np.eye(2, self.size, self.bare.size + 2 * index)
            self.m += body["mass"] * np.outer(w, w)
            self.m += body["diametral_inertia"] * np.outer(tilt, tilt)
            self.g += body["polar_inertia"] * np.outer(tilt, tilt)
            couple = (body["diametral_inertia"] - body["polar_inertia"]) * body["tilt"]
            static = body["mass"] * body["eccentricity"]
            self.u += static * np.exp(1j * body["eccentricity_phase"]) * w
            self.u += couple * np.exp(1j * body["tilt_phase"]) * tilt
            seat = body.get("seat", {})
            under = self.bare.on_shaft(body["at"]) @ np.eye(self.bare.size, self.size)
            for key, stretch in zip(("stiffness", "tilt_stiffness"), own - under, strict=True):
                if key not in seat:
                    rigid.append(stretch)
                    continue
                k = seat[key] * np.outer(stretch, stretch)
                self.k += k
                self.r += seat.get("rotating_damping", 0) * k
                self.n += seat.get("rotating_loss_factor", 0) * k
        return rigid

    def matrices(self, speed, frequency):
        """K, D and M, without the rotating loss factors."""
        k, d, m = self.to_bare.T @ self.bare.matrices(speed, frequency) @ self.to_bare
        k = k + np.kron(np.eye(2), self.k) - speed * np.kron(QUARTER_TURN, self.r)
        d = d + np.kron(np.eye(2), self.c + self.r) - speed * np.kron(QUARTER_TURN, self.g)
        return k, d, m + np.kron(np.eye(2), self.m)

    def matrices_at(self, speed, frequency):
        """K, D and M with them, for a root with ω = `frequency` > 0."""
        k, d, m = self.matrices(speed, frequency)
        dampers = BACKWARD / (frequency + speed)
        if frequency != speed:
            dampers = dampers + FORWARD / abs(frequency - speed)
        k = k - speed * np.kron(QUARTER_TURN @ dampers, self.n)
        return k, d + np.kron(dampers, self.n), m

    def _roots(self, *matrices):
        """Every finite root with ω > 0."""
        k, d, m = self.free.T @ np.array(matrices) @ self.free
        top = -np.linalg.solve(k, np.hstack([1e3 * d, 1e6 * m]))
        inverse = np.linalg.eigvals(np.vstack([top, np.eye(len(k), 2 * len(k))]))
        roots = 1e3 / inverse[abs(inverse) > 1e-5 * abs(inverse).max()]
        return roots[roots.imag > 0]

    def root_near(self, speed, start):
        """The root that has all loss factors read at its own frequency."""
        root = start
        for _ in range(12):
            roots = self._roots(*self.matrices_at(speed, root.imag))
            previous, root = root, roots[abs(roots - root).argmin()]
            if abs(root - previous) < 1e-8 * abs(root):
                break
        return root

    def modes(self, speed):
        """Without loss factors: the roots that are damped less than 0.3, lowest first."""
        roots = self._roots(*self.matrices(speed, 1.0))
        roots = roots[abs(roots.real) < 0.3 * abs(roots)]
        return roots[roots.imag.argsort()]

    def grows(self, speed):
        """Whether a root slower than the spin grows. The supports must not depend on frequency.

        The loss factors are complex stiffnesses here, which is the same thing at the onset.
        """
        k, d, m = self.matrices(speed, np.inf)
        hysteretic = self.matrices(speed, 1.0)[1] - d
        k = k + 1j * hysteretic + 1j * np.kron(BACKWARD - FORWARD, self.n)
        roots = self._roots(k, d, m)
        return bool(((roots.real > 1e-10 * abs(roots)) & (roots.imag < speed)).any())

    def onset(self, top, steps=30):
        """The first speed of a grid at which it `grows`, closed in on by bisection."""
        for low, high in pairwise(np.geomspace(10, top, steps)):
            if self.grows(high):
                return optimize.bisect(lambda speed: self.grows(speed) - 0.5, low, high, rtol=1e-5)
        return np.inf

    def respond(self, speed):
        """x and y of every unknown of the general oracle, and of each rigid support's force."""
        k, d, m = self.matrices_at(speed, speed)
        matrix = k + 1j * speed * d - speed**2 * m
        load = speed**2 * np.kron([1, -1j], self.u)
        q = self.free @ np.linalg.solve(self.free.T @ matrix @ self.free, self.free.T @ load)
        rigid_count = len(self.bare.constraints)
        reactions = np.zeros(0)
        if rigid_count:
            reactions = np.linalg.lstsq(self.constraints.T, load - matrix @ q)[0][:rigid_count]
        return self.to_bare @ q, reactions.reshape(2, -1)

    def orbit(self, position, speed):
        """The major semi-axis of the shaft's orbit at a position."""
        return long_axis(self.bare.at(position, self.respond(speed)[0]))
