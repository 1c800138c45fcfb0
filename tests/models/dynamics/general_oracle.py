"""The oracle for general supports: full size, in x and y, in absolute coordinates.

It takes the shaft, the bodies and the housing from the isotropic oracle. A support is a dictionary
of SI numbers and lists, with the keys of a machine file.
"""

from functools import cache
from itertools import pairwise

import numpy as np
from scipy import linalg, optimize
from scipy.interpolate import PchipInterpolator

from tests.models.dynamics.isotropic_oracle import IsotropicOracle

RADIAL_KEYS = [
    f"{quantity}_{axes}"
    for quantity in ("stiffness", "damping", "added_mass")
    for axes in ("xx", "xy", "yx", "yy")
]
TILT_KEYS = ["tilt_stiffness", "tilt_damping"]
KEYS = [*RADIAL_KEYS, *TILT_KEYS, "loss_factor"]


class Support:
    """A support's coefficients, and the rows for the stretch of its radial and its tilt spring."""

    def __init__(self, table, radial_row, tilt_row):
        self.table = table
        self.radial_row = radial_row
        self.tilt_row = tilt_row
        self.rows_in_x_and_y = [np.kron(np.eye(2), row) for row in (radial_row, tilt_row)]
        # A rigid spring is a constraint, and has no coefficient.
        entries = [np.nan_to_num(self._entry(key), posinf=0) for key in KEYS]
        self.values = np.array(np.broadcast_arrays(*entries))
        knots = table.get("frequencies", table.get("speeds"))
        self.curve = PchipInterpolator(knots, self.values, axis=1) if knots else None

    def _entry(self, key):
        default = self.table.get(key[:-3], 0.0) if key.endswith(("xx", "yy")) else 0.0
        return self.table.get(key, default)

    def _values_at(self, speed, frequency):
        if self.curve is None:
            return self.values
        first, last = self.curve.x[[0, -1]]
        if "frequencies" in self.table:
            return self.curve(np.clip(frequency, first, last))
        inside = np.clip(speed, first, last)
        return self.curve(inside) + self.curve(inside, 1) * (speed - inside)

    def springs(self, speed, frequency):
        """For the radial and the tilt spring: its two rows, and its K, C and M."""
        *radial, tilt_stiffness, tilt_damping, loss_factor = self._values_at(speed, frequency)
        tilt = np.multiply.outer([tilt_stiffness, tilt_damping, 0.0], np.eye(2))
        both = (np.reshape(radial, (3, 2, 2)), tilt)
        for rows, (k, c, m) in zip(self.rows_in_x_and_y, both, strict=True):
            yield rows, k, c + loss_factor * (k + k.T) / 2 / frequency, m


class GeneralOracle:
    """The unknowns are all of x and then all of y. In each, the pedestals follow the housing."""

    def __init__(self, machine):
        self.machine = machine
        self.shaft = IsotropicOracle(without_supports(machine))
        pedestals = machine.get("pedestal", [])
        self.size = self.shaft.size + len(pedestals)
        names = [pedestal["name"] for pedestal in pedestals]
        self.pedestal_rows = dict(zip(names, np.eye(self.size)[self.shaft.size :], strict=True))
        self.pedestal_positions = {pedestal["name"]: pedestal["at"] for pedestal in pedestals}

        padding = (0, len(pedestals))
        mass = np.pad(self.shaft.m, padding)
        for pedestal in pedestals:
            row = self.pedestal_rows[pedestal["name"]]
            mass += pedestal["mass"] * np.outer(row, row)
        self.k = np.kron(np.eye(2), np.pad(self.shaft.k, padding))
        self.m = np.kron(np.eye(2), mass)
        self.g = np.kron([[0, 1], [-1, 0]], np.pad(self.shaft.g, padding))
        self.u = np.kron([1, -1j], np.pad(self.shaft.u, padding))
        self._add_supports()
        self._add_constraints()

    def _rows_under(self, part):
        """The deflection and the tilt of what a support stands on."""
        rows = np.zeros((2, self.size))
        if "housing" in self.machine:
            housing = slice(self.shaft.size - 2, self.shaft.size)
            if "on" in part:  # The pedestal tilts with the housing.
                rows[0, housing] = [0, part["at"] - self.pedestal_positions[part["on"]]]
            else:
                rows[0, housing] = [1, part["at"] - self.machine["housing"]["at"]]
            rows[1, housing] = [0, 1]
        if "on" in part:
            rows[0] += self.pedestal_rows[part["on"]]
        return rows

    def _add_supports(self):
        self.supports = []
        for bearing in self.machine["bearing"]:
            rows = self.on_shaft(bearing["at"]) - self._rows_under(bearing)
            self.supports.append(Support(bearing, *rows))
        for pedestal in self.machine.get("pedestal", []):
            radial_row = self.pedestal_rows[pedestal["name"]] - self._rows_under(pedestal)[0]
            self.supports.append(Support(pedestal, radial_row, np.zeros(self.size)))
        if "mounts" in self.machine:
            mounts = self.machine["mounts"]
            self.supports.append(Support(mounts, *self._rows_under(mounts)))

    def _add_constraints(self):
        self.rigid_springs = []
        rows = []
        for index, support in enumerate(self.supports):
            if support.table.get("stiffness") == np.inf:
                self.rigid_springs.append(2 * index)
                rows.append(support.radial_row)
            if support.table.get("tilt_stiffness") == np.inf:
                self.rigid_springs.append(2 * index + 1)
                rows.append(support.tilt_row)
        self.constraints = np.kron(np.eye(2), np.reshape(rows, (-1, self.size)))
        self.free = linalg.null_space(self.constraints) if rows else np.eye(2 * self.size)

    def on_shaft(self, at):
        return np.pad(self.shaft.on_shaft(at), ((0, 0), (0, self.size - self.shaft.size)))

    def springs(self, speed, frequency):
        """For each spring: its two rows, and its K, C and M."""
        for support in self.supports:
            yield from support.springs(speed, frequency)

    def matrices(self, speed, frequency):
        """K, C + ΩG and M."""
        totals = np.array([self.k, speed * self.g, self.m])
        for rows, *coefficients in self.springs(speed, frequency):
            totals += rows.T @ np.array(coefficients) @ rows
        return totals

    def respond(self, speed):
        """Every unknown, and x and y of the force through each spring."""
        k, c, m = self.matrices(speed, speed)
        matrix = k + 1j * speed * c - speed**2 * m
        load = speed**2 * self.u
        q = self.free @ np.linalg.solve(self.free.T @ matrix @ self.free, self.free.T @ load)
        forces = np.array(
            [
                (k + 1j * speed * c - speed**2 * m) @ rows @ q
                for rows, k, c, m in self.springs(speed, speed)
            ]
        )
        if self.rigid_springs:
            reactions = np.linalg.lstsq(self.constraints.T, load - matrix @ q)[0]
            forces[self.rigid_springs] = reactions.reshape(2, -1).T
        return q, forces

    def at(self, position, q):
        """x and y of the shaft at a position."""
        return np.kron(np.eye(2), self.on_shaft(position)[0]) @ q

    def companion(self, speed, frequency):
        """Its eigenvalues are 1000 over the roots."""
        k, c, m = self.free.T @ self.matrices(speed, frequency) @ self.free
        top = -np.linalg.solve(k, np.hstack([1e3 * c, 1e6 * m]))
        return np.vstack([top, np.eye(len(k), 2 * len(k))])

    def roots(self, speed, frequency):
        """Every finite root with ω ≥ 0, and its whirl index."""
        inverse, vectors = np.linalg.eig(self.companion(speed, frequency))
        wanted = is_finite_upper_root(inverse)
        x, y = np.split(self.free @ vectors[: len(vectors) // 2, wanted], 2)
        mass = self.m[: self.size, : self.size]

        def energy(circle):
            return (circle.conj() * (mass @ circle)).sum(axis=0).real

        forward = energy(x + 1j * y)
        backward = energy(x - 1j * y)
        return 1e3 / inverse[wanted], (forward - backward) / (forward + backward)

    def modes(self, speed, frequency):
        """Those of the `roots` that vibrate, lowest first."""
        roots, whirl = self.roots(speed, frequency)
        order = [i for i in roots.imag.argsort() if abs(roots[i].real) < 0.9 * abs(roots[i])]
        return roots[order], whirl[order]

    def criticals(self, top, order=1, steps=150):
        """The speed and the whirl index at each crossing that a fine grid sees."""

        @cache
        def gaps(speed):
            inverse = np.linalg.eigvals(self.companion(speed, order * speed))
            roots = 1e3 / inverse[is_finite_upper_root(inverse)]
            return np.sort(roots.imag[abs(roots.real) < 0.9 * abs(roots)]) / (order * speed) - 1

        def gap(speed, rank):
            return np.append(gaps(speed), np.ones(rank + 1))[rank]

        grid = np.geomspace(3, top, steps)
        modes_below = [(gaps(speed) < 0).sum() for speed in grid]
        crossings = []
        for (low, before), (high, after) in pairwise(zip(grid, modes_below, strict=True)):
            for rank in range(min(before, after), max(before, after)):
                speed = optimize.brentq(gap, low, high, args=(rank,), rtol=1e-11)
                if abs(gap(speed, rank)) < 1e-6:
                    crossings.append((speed, self.modes(speed, order * speed)[1][rank]))
        return np.reshape(sorted(crossings), (-1, 2)).T

    def ramp(self, position, ends, time, steps):
        """The largest deflection and force into the ground, by the trapezoidal rule in fixed axes.

        The supports must be constant, and none rigid. The last one leads into the ground.
        """
        alpha = (ends[1] - ends[0]) / time
        h = time / steps
        k, c, m = self.matrices(0.0, 1.0)
        stiffness = k + alpha * self.g
        matrix_at_rest = 2 * m / h + c + h / 2 * stiffness
        q = self.respond(ends[0])[0] if ends[0] else np.zeros_like(self.u)
        velocity = 1j * ends[0] * q
        states = []
        for t in h * (np.arange(steps) + 0.5):
            speed = ends[0] + alpha * t
            load = (speed**2 - 1j * alpha) * np.exp(1j * (ends[0] + speed) / 2 * t) * self.u
            right_side = load + 2 * m @ velocity / h - stiffness @ q
            # The matrix is real, so the real and the imaginary part are two real columns.
            columns = right_side.view(float).reshape(-1, 2)
            mean_velocity = np.linalg.solve(matrix_at_rest + speed * self.g, columns) @ [1, 1j]
            q = q + h * mean_velocity
            velocity = 2 * mean_velocity - velocity
            states.append((q, velocity))
        q, velocity = np.moveaxis(states, 0, 2)
        rows, frame_k, frame_c, _ = list(self.springs(0.0, 1.0))[-2]
        force = frame_k @ rows @ q + frame_c @ rows @ velocity
        return [long_axis(self.at(position, q)).max(), long_axis(force).max()]


def without_supports(machine):
    """The machine without mounts, and with bearings that are no more than nodes."""
    keys = ("stiffness", "damping", "tilt_stiffness", "tilt_damping", "loss_factor")
    bearings = [dict.fromkeys(keys, 0.0) | {"at": bearing["at"]} for bearing in machine["bearing"]]
    bare = machine | {"bearing": bearings}
    bare.pop("mounts", None)
    return bare


def is_finite_upper_root(inverse):
    """Which eigenvalues of a `companion` belong to a finite root with ω ≥ 0."""
    return (abs(inverse) > 1e-5 * abs(inverse).max()) & (inverse.imag <= 0)


def long_axis(amplitudes):
    """The major semi-axis of the ellipse Re[(x, y) exp(iωt)]."""
    return np.linalg.norm([amplitudes.real, amplitudes.imag], 2, axis=(0, 1))
