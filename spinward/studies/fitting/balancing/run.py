"""The correction that a table of balancing runs asks for, and how far to trust it."""

import numpy as np

from spinward.arrays import Complexes, Floats
from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import InputError
from spinward.studies.fitting.balancing import amplitude_only, influence_coefficients
from spinward.studies.fitting.balancing.correction import format_mass
from spinward.studies.fitting.balancing.holes import split_between_holes
from spinward.studies.fitting.balancing.influence_coefficients import InfluenceFit
from spinward.studies.fitting.balancing.reading_errors import (
    LEAST_EFFECT,
    REFUSAL_PROBABILITY,
    check_misfit,
    error_inflation,
    implied_error,
    misfit_probability,
    no_effect_error,
)
from spinward.studies.fitting.balancing.result import (
    Addition,
    AmplitudeDetails,
    BalanceResult,
    InfluenceDetails,
    MethodResult,
    PlaneCorrection,
)
from spinward.studies.fitting.balancing.trial_runs import TrialRuns

CORRECTION_UNBOUNDED = CaveatType(
    "balance-correction-unbounded",
    Severity.SERIOUS,
    "Within their error, the readings set no bound on a balancing correction.",
)
CORRECTION_UNCERTAIN = CaveatType(
    "balance-correction-uncertain",
    Severity.SERIOUS,
    "The uncertainty of a correction exceeds it, so fitting it may make the vibration worse.",
)
NO_SPLIT = CaveatType(
    "balance-no-split",
    Severity.CAUTION,
    "The holes on either side of a correction are too far apart for masses in them to make it.",
)
RIVAL_CORRECTION = CaveatType(
    "balance-rival-correction",
    Severity.CAUTION,
    "Another correction also fits the amplitudes within their error.",
)
CANDIDATES_COINCIDE = CaveatType(
    "balance-candidates-coincide",
    Severity.CAUTION,
    "The two candidates of three runs coincide, where they are most sensitive to a reading.",
)
WEAK_DECIDING_RUN = CaveatType(
    "balance-weak-deciding-run",
    Severity.CAUTION,
    "The amplitudes that would decide between two candidates are under two standard errors apart.",
)
PHASE_SIGN_ASSUMED = CaveatType(
    "balance-phase-sign-assumed",
    Severity.CAUTION,
    "The phase is taken as a lead, which neither the user nor the runs confirm.",
)

# Without holes, a deciding run may have its trial mass at any of these angles.
_DEFAULT_TRIAL_ANGLES = np.radians(np.arange(0, 360, 30))
# In standard errors: how far apart the two amplitudes of a deciding run should be.
_CLEAR_SEPARATION = 2
# The difference in χ² by which runs show which way their phases count.
_DECISIVE_CHI_SQUARE = 10
# A χ² below this is an exact solution.
_EXACT_CHI_SQUARE = 1e-9


def balance(
    runs: TrialRuns,
    relative_error: float,
    phase_is_lag: bool | None = None,
    holes: Floats | None = None,
) -> BalanceResult:
    """Find the corrections: by influence coefficients if the runs have phases, else without.

    Parameters
    ----------
    runs
        The trial masses and the readings.
    relative_error
        The standard error of an amplitude as a share, and of a phase in rad.
    phase_is_lag
        Whether a phase falls as a mass moves to a greater angle. None if the user has not said.
    holes
        The angles of the rotor's holes in rad, shape (holes,), to split each correction between.

    Raises
    ------
    InputError
        If no unbalance could produce the readings, or the trial masses do not show it.
    """
    if phase_is_lag is None:
        phase_is_lag = runs.phase_is_lag
    if runs.phases is not None:
        readings = runs.amplitudes * np.exp(1j * runs.phases)
        method = _balance_with_phases(runs, readings, relative_error, phase_is_lag)
    elif phase_is_lag is None:
        method = _balance_from_amplitudes(runs, relative_error, holes)
    else:
        raise InputError(f'--lag, --lead: have no effect, since {runs.source} has no "phase".')

    is_ambiguous = len(method.corrections) > len(runs.planes)
    planes = [runs.planes[0], runs.planes[0]] if is_ambiguous else runs.planes
    corrections = []
    warnings = []
    for plane, correction in zip(planes, method.corrections, strict=True):
        split = None if holes is None else split_between_holes(correction.mass, holes)
        beside_trials = None
        if runs.left_on is not None:
            mass = complex(correction.mass - runs.total_left_on[runs.planes.index(plane)])
            beside_trials = Addition(
                mass, None if holes is None else split_between_holes(mass, holes)
            )
        in_plane = PlaneCorrection(plane, correction, split, beside_trials)
        corrections.append(in_plane)
        warnings += _correction_warnings(in_plane, is_ambiguous)
    return BalanceResult(
        runs=runs,
        relative_error=relative_error,
        holes=holes,
        corrections=corrections,
        is_ambiguous=is_ambiguous,
        fitted_readings=method.fitted_readings,
        misfit=method.misfit,
        details=method.details,
        warnings=warnings + method.warnings + runs.warnings,
    )


def _correction_warnings(in_plane: PlaneCorrection, is_ambiguous: bool) -> list[Caveat]:
    """Warn of a correction that the holes cannot make, or that is too uncertain to fit."""
    correction = in_plane.correction
    mass = format_mass(correction.mass)
    warnings = []
    if in_plane.split == []:
        text = (
            f"No masses in these holes make {mass}: the holes on either side of it are half a turn "
            "or more apart."
        )
        warnings.append(NO_SPLIT(text))
    if np.isinf(correction.uncertainty):
        text = (
            f"Do not fit {mass} on these runs alone: within their error, the readings set no bound "
            "on it. Add a run at another angle or with a heavier mass."
        )
        warnings.append(CORRECTION_UNBOUNDED(text))
    elif correction.uncertainty > abs(correction.mass) and not is_ambiguous:
        text = (
            f"The uncertainty of {mass} exceeds it, so fitting it may make the vibration worse. "
            "Add runs, or lower --error if the readings are better."
        )
        warnings.append(CORRECTION_UNCERTAIN(text))
    return warnings


def _balance_from_amplitudes(
    table: TrialRuns, relative_error: float, holes: Floats | None
) -> MethodResult:
    """Solve one plane without phases, and name the run that would decide between candidates."""
    runs = amplitude_only.AmplitudeRuns(
        table.trial_masses[:, 0], table.amplitudes[:, 0], relative_error
    )
    positions = np.unique((runs.trial_masses / runs.heaviest_trial).round(3))
    if len(positions) < 3:  # The run without a trial mass is one of them.
        raise InputError(
            f"{table.source}: has the trial mass in one place only. Amplitudes alone need two, "
            'such as 0 and 180 deg, and a third to decide. With a column "phase", one is enough.'
        )
    solution = amplitude_only.solve(runs)
    degrees_of_freedom = runs.degrees_of_freedom
    warnings = check_misfit(table.source, solution.chi_square, degrees_of_freedom, relative_error)
    if solution.trial_effect < LEAST_EFFECT:
        raise no_effect_error(table.source, relative_error)
    misfit = np.nan
    if degrees_of_freedom or solution.chi_square > _EXACT_CHI_SQUARE:
        misfit = implied_error(solution.chi_square, degrees_of_freedom, relative_error)

    masses = [correction.mass for correction in solution.corrections]
    candidates = masses + solution.rivals
    deciding_run = None
    if len(candidates) > 1:
        angles = _DEFAULT_TRIAL_ANGLES if holes is None else holes
        left_on = complex(table.total_left_on[0])
        deciding_run = amplitude_only.choose_deciding_run(
            runs, np.array(candidates[:2]), angles, left_on
        )
    gains = [runs.gain(mass).item() for mass in masses]
    details = AmplitudeDetails(gains, solution.rivals, deciding_run)
    candidates_coincide = len(masses) == 1 and degrees_of_freedom == 0
    return MethodResult(
        corrections=solution.corrections,
        fitted_readings=runs.predict(masses[0], runs.trial_masses)[:, None],
        misfit=misfit,
        details=details,
        warnings=warnings + _candidate_warnings(details, candidates_coincide),
    )


def _candidate_warnings(details: AmplitudeDetails, candidates_coincide: bool) -> list[Caveat]:
    """Warn where amplitudes alone leave the correction open."""
    warnings = []
    for rival in details.rivals:
        text = f"Within the error of the readings, {format_mass(rival)} fits them too."
        warnings.append(RIVAL_CORRECTION(text))
    if candidates_coincide:
        text = (
            "The two candidates fall together here, where a small error in a reading moves them "
            "most. A run with the trial mass at right angles to the correction would fix it better."
        )
        warnings.append(CANDIDATES_COINCIDE(text))
    if details.deciding_run and details.deciding_run.separation < _CLEAR_SEPARATION:
        text = (
            "The deciding run's two amplitudes differ by little more than their error. Add it to "
            "the table in any case. A mass nearer the correction's size decides better."
        )
        warnings.append(WEAK_DECIDING_RUN(text))
    return warnings


def _balance_with_phases(
    runs: TrialRuns, readings: Complexes, relative_error: float, phase_is_lag: bool | None
) -> MethodResult:
    """Solve all planes by influence coefficients, and check the sign of the phases."""

    def convert_phases(values: Complexes) -> Complexes:
        """From the table's sign of the phase to a lead, or back."""
        return values.conj() if phase_is_lag else values

    leads = convert_phases(readings)
    machine = influence_coefficients.fit(runs.trial_masses, leads, relative_error)
    mirrored = influence_coefficients.fit(runs.trial_masses, leads.conj(), relative_error)
    is_confirmed = _check_phase_sign(runs.source, machine, mirrored, bool(phase_is_lag))
    degrees_of_freedom = machine.degrees_of_freedom
    warnings = check_misfit(runs.source, machine.chi_square, degrees_of_freedom, relative_error)
    for plane, effect in zip(runs.planes, machine.trial_effects, strict=True):
        if effect < LEAST_EFFECT:
            named_plane = plane if len(runs.planes) > 1 else None
            raise no_effect_error(runs.source, relative_error, named_plane)
    solution = influence_coefficients.solve(machine)
    if solution.weakest_effect < LEAST_EFFECT:
        raise InputError(
            f"{runs.source}: the planes act alike on the sensors, so their corrections cannot be "
            "told apart. Move the planes or the sensors further apart, or balance in one plane."
        )
    phase_is_assumed = phase_is_lag is None and not is_confirmed
    if phase_is_assumed:
        warnings.append(_phase_sign_warning(mirrored))
    misfit = np.nan
    if degrees_of_freedom:
        misfit = implied_error(machine.chi_square, degrees_of_freedom, relative_error)

    sensor_count, plane_count = machine.influence_matrix.shape
    residual_amplitudes = np.zeros(sensor_count)
    if sensor_count > plane_count:
        masses = [correction.mass for correction in solution.corrections]
        residual_amplitudes = np.abs(machine.coefficients @ np.array([1, *masses]))
    details = InfluenceDetails(
        phase_is="lag" if phase_is_lag else "lead",
        phase_is_assumed=phase_is_assumed,
        influence_matrix=convert_phases(machine.influence_matrix),
        residual_amplitudes=residual_amplitudes.tolist(),
    )
    fitted_readings = convert_phases(machine.fitted_readings)
    return MethodResult(solution.corrections, fitted_readings, misfit, details, warnings)


def _check_phase_sign(
    source: str, machine: InfluenceFit, mirrored: InfluenceFit, phase_is_lag: bool
) -> bool:
    """Whether the runs confirm the sign of their phases. Refuse them if they show the other.

    Trial masses at several angles in a plane show the sign, since the `mirrored` fit, with the
    other sign, then has another χ².
    """
    degrees_of_freedom = machine.degrees_of_freedom
    inflation = error_inflation(min(machine.chi_square, mirrored.chi_square), degrees_of_freedom)
    evidence = (mirrored.chi_square - machine.chi_square) / inflation**2
    mirror_fits = misfit_probability(mirrored.chi_square, degrees_of_freedom) > REFUSAL_PROBABILITY
    if evidence < -_DECISIVE_CHI_SQUARE and mirror_fits:
        sign, other_sign = ("lag", "lead") if phase_is_lag else ("lead", "lag")
        raise InputError(
            f"{source}: no unbalance could produce these readings if the phase is a {sign}. "
            f"Counted the other way they agree: use --{other_sign}."
        )
    return evidence >= _DECISIVE_CHI_SQUARE


def _phase_sign_warning(mirrored: InfluenceFit) -> Caveat:
    """Give the corrections that the other sign of the phase would ask for."""
    corrections = influence_coefficients.solve(mirrored).corrections
    masses = " and ".join(format_mass(correction.mass) for correction in corrections)
    return PHASE_SIGN_ASSUMED(
        "The phase is taken as a lead: it rises when a mass moves to a greater angle. These runs "
        f"cannot confirm that. If it falls, the answer is {masses}. Say which, with --lead or "
        "--lag."
    )
