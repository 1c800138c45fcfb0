"""The shortcuts on general supports miss nothing that the dense solves find."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward import evaluate
from spinward.models.dynamics import analyses, grouped_solve
from spinward.models.dynamics.free.coarse_growth import growth_radius
from spinward.models.dynamics.free.coarse_sweep import coarse_criticals, general_criticals
from spinward.models.dynamics.free.frequency_sweep import swept_criticals
from spinward.models.dynamics.free.general_eigenproblem import all_roots
from spinward.models.dynamics.free.stability import dense_onset, onset_speed
from spinward.models.dynamics.modal.reduction import reduce_system
from tests.models.dynamics.random_machines import (
    GENERAL_KINDS,
    TABLE_KINDS,
    as_document,
    general_machine,
    tabulated_machine,
)
from tests.support import build, one

SHAFT_DAMPING = (
    {"stiffness_damping": "5e-5 s", "mass_damping": "10 1/s"},
    {"rotating_damping": "5e-5 s"},
    {"rotating_loss_factor": 0.03},
)


def documents(kind):
    """Twelve machine files, of which the last three have damping in the shaft."""
    make = tabulated_machine if kind in TABLE_KINDS else general_machine
    machines = [as_document(make(seed, kind)) for seed in range(20, 32)]
    for document, damping in zip(machines[-3:], SHAFT_DAMPING, strict=True):
        document["shaft"][0] |= damping
    return machines


def system_of(document, headroom=2):
    batch = one(document)
    top = headroom * batch["operation.speed"]
    rotor = analyses.checked_rotor(batch)
    return grouped_solve.solve_one(rotor, top[0], lambda system: system, all_modes=True), top


def as_modes(roots, system):
    """Ascending, and in x and y without the sign of ω, which is arbitrary there."""
    roots = roots[np.isfinite(roots)]
    if system.route.name == "ELLIPTIC":
        roots = roots.real + 1j * abs(roots.imag)
    return roots[np.argsort(roots.imag)]


@pytest.mark.parametrize("kind", [*TABLE_KINDS, *GENERAL_KINDS])
def test_the_short_sweep_finds_every_critical_of_the_full_one(kind):
    compared = 0
    for index, document in enumerate(documents(kind)):
        order = (1, 1, 2, 0.5)[index % 4]
        system, frequency = system_of(document)
        top = frequency / max(order, 1)
        with np.errstate(all="ignore"):
            system = reduce_system(system, frequency)
            roots, is_proven = coarse_criticals(system, top, order)
            if is_proven[0]:
                expected = as_modes(swept_criticals(system, top, order), system)
                assert_allclose(as_modes(roots, system), expected, rtol=1e-6)
                compared += 1
    assert compared >= (2 if kind in TABLE_KINDS else 8)  # Steep tables take the full sweep.


@pytest.mark.parametrize("kind", [*TABLE_KINDS, "by speed"])
def test_the_onset_is_that_of_all_roots(kind):
    onsets = []
    for document in documents(kind)[:-1]:
        system, top = system_of(document)
        if system.springs.depend_on_frequency:
            continue
        speeds = np.append(np.linspace(0, top, 25), system.springs.speed_knots.clip(max=top))[None]
        with np.errstate(all="ignore"):
            expected = dense_onset(system, speeds, top / 2, top)
            assert_allclose(onset_speed(system, 0 * top, top / 2, top), expected, rtol=1e-4)
        onsets.append(expected[0])
    assert sum(0 < onset < np.inf for onset in onsets) >= 1


@pytest.mark.parametrize("kind", TABLE_KINDS)
def test_no_root_grows_beyond_the_growth_radius(kind):
    growing = 0
    for document in documents(kind)[:-1]:
        system, top = system_of(document)
        speeds = np.linspace(0, top[0], 9)
        with np.errstate(all="ignore"):
            roots = all_roots(system, np.zeros(9, int), speeds, np.ones(9))
            radius = growth_radius(system, speeds[None])[0]
        sizes = abs(roots[roots.real > 1e-7 * abs(roots)])
        assert (sizes <= radius).all()
        growing += len(sizes)
    assert growing > 10


def jeffcott(**bearing):
    """10 kg on a stiff, massless shaft, midway between two such bearings."""
    return {
        "format": 1,
        "operation": {"speed": "400 rad/s"},
        "beam": {"theory": "euler-bernoulli", "shaft_mass": False},
        "materials": {"stiff": {"youngs_modulus": "1e15 Pa", "density": "1 kg/m^3"}},
        "shaft": [{"length": "0.1 m", "diameter": "0.1 m", "material": "stiff"}],
        "body": [{"at": "0.05 m", "mass": "10 kg", "eccentricity": "1 um"}],
        "bearing": [{"at": at, **bearing} for at in ("0 m", "0.1 m")],
    }


def test_a_spike_in_a_table_that_lifts_a_mode_over_the_speed_adds_two_criticals():
    """ω² = 2k/m, and k is a straight line between knots, so each critical solves a quadratic."""
    speeds = [0, 300, 310, 320, 2000]
    stiffness = [5e4, 5e4, 6e5, 5e4, 5e4]
    document = jeffcott(
        speeds=[f"{speed} rad/s" for speed in speeds],
        stiffness=[f"{value} N/m" for value in stiffness],
        interpolation="linear",
    )
    rising = np.roots([5, -5.5e4, 5.5e4 * 300 - 5e4]).min()
    falling = np.roots([5, 5.5e4, -5.5e4 * 320 - 5e4]).max()
    system, top = system_of(document)
    with np.errstate(all="ignore"):
        roots = general_criticals(system, top)[0]
    assert_allclose(roots.imag[roots.imag > 0], [100, rising, falling], rtol=1e-5)


@pytest.mark.parametrize(
    "names", [["separation.margin"], ["stability.margin", "separation.margin"]]
)
def test_the_onset_by_whirl_forces_fails_a_design_whichever_outputs_are_asked(names):
    """With q = cΩ/2, whirl starts at twice the natural frequency, which is 100 rad/s."""
    document = jeffcott(
        speeds=["0 rad/s", "1000 rad/s"],
        stiffness="5e4 N/m",
        damping="20 N*s/m",
        stiffness_xy=["0 N/m", "1e4 N/m"],
        stiffness_yx=["0 N/m", "-1e4 N/m"],
    )
    found = evaluate(build(document), {"operation.speed": [199.9, 200.1]}, names)
    assert found["separation.margin"][0] > 0
    assert np.isnan(found["separation.margin"][1])
    assert "unstable at 1910 rpm" in found["reason"][1]


def test_a_singular_matrix_in_the_short_sweep_leads_to_the_full_one(monkeypatch):
    def singular(*arguments):
        raise np.linalg.LinAlgError("Singular matrix")

    monkeypatch.setattr("spinward.models.dynamics.free.coarse_sweep.refine_crossings", singular)
    document = jeffcott(speeds=["0 rad/s", "1000 rad/s"], stiffness=["5e4 N/m", "5e4 N/m"])
    found = evaluate(build(document), outputs=["critical.first"])
    assert found["critical.first"][0] == pytest.approx(100, rel=1e-6)
