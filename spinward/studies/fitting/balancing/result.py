"""The result of balancing, in SI, and its JSON."""

from dataclasses import dataclass

from spinward.arrays import Complexes, Floats
from spinward.caveats import Caveat, texts_of
from spinward.studies.fitting.balancing.amplitude_only import DecidingRun
from spinward.studies.fitting.balancing.correction import CONFIDENCE, Correction, angle_of
from spinward.studies.fitting.balancing.holes import HoleMass
from spinward.studies.fitting.balancing.trial_runs import TrialRuns


@dataclass(frozen=True)
class AmplitudeDetails:
    """What balancing from amplitudes alone gives beside its corrections.

    Attributes
    ----------
    gains
        The amplitude for 1 kg under each correction, in the sensor's unit.
    rivals
        Other corrections, in kg, that fit within the error of the readings.
    deciding_run
        The run that tells the two best candidates apart, or None if there is only one.
    """

    gains: list[float]
    rivals: list[complex]
    deciding_run: DecidingRun | None

    def to_json(self) -> dict[str, object]:
        """Its entry in the JSON that the command prints."""
        deciding_run = None
        if self.deciding_run is not None:
            deciding_run = _mass_and_angle(self.deciding_run.trial_mass)
            deciding_run["amplitudes"] = self.deciding_run.amplitudes
        return {
            "rivals": [_mass_and_angle(rival) for rival in self.rivals],
            "deciding_run": deciding_run,
            "gains": self.gains,
        }


@dataclass(frozen=True)
class InfluenceDetails:
    """What balancing by influence coefficients gives beside its corrections.

    Attributes
    ----------
    phase_is
        "lead" or "lag": how the table's phases were read.
    phase_is_assumed
        Whether neither the user nor the runs confirm that.
    influence_matrix
        The reading for 1 kg, with its phase as the table counts it: shape (sensors, planes).
    residual_amplitudes
        What each sensor will read after the correction: 0, unless there are more than planes.
    """

    phase_is: str
    phase_is_assumed: bool
    influence_matrix: Complexes
    residual_amplitudes: list[float]

    def to_json(self) -> dict[str, object]:
        """Its entry in the JSON that the command prints."""
        influence = []
        for row in self.influence_matrix:
            influence.append([{"amplitude": abs(h), "phase": angle_of(h)} for h in row])
        return {
            "rivals": [],
            "deciding_run": None,
            "phase_is": self.phase_is,
            "phase_is_assumed": self.phase_is_assumed,
            "influence": influence,
            "residual_amplitudes": self.residual_amplitudes,
        }


@dataclass(frozen=True)
class MethodResult:
    """What either method of balancing finds.

    Attributes
    ----------
    corrections
        One for each plane, or the two candidates for one plane.
    fitted_readings
        Shape (runs, sensors). Complex, with phases as the table counts them, if it has any.
    misfit
        The relative error of a reading that the runs imply, or NaN if no run is spare.
    """

    corrections: list[Correction]
    fitted_readings: Complexes | Floats
    misfit: float
    details: AmplitudeDetails | InfluenceDetails
    warnings: list[Caveat]


@dataclass(frozen=True)
class Addition:
    """A mass in kg to add beside the trial masses that stayed on, and its split between holes."""

    mass: complex
    split: list[HoleMass] | None

    def to_json(self) -> dict[str, object]:
        """Its entry in the JSON that the command prints."""
        document = _mass_and_angle(self.mass)
        if self.split is not None:
            document["split"] = [{"mass": part.mass, "angle": part.angle} for part in self.split]
        return document


@dataclass(frozen=True)
class PlaneCorrection:
    """A correction in a named plane, for the rotor with every trial mass off.

    `split` has the masses for the rotor's holes. It is empty if they cannot make the correction,
    and None if no holes were given. `with_trials_on` is None unless some trial mass stayed on.
    """

    plane: str
    correction: Correction
    split: list[HoleMass] | None
    with_trials_on: Addition | None = None

    def to_json(self) -> dict[str, object]:
        """Its entry in the JSON that the command prints."""
        document = _mass_and_angle(self.correction.mass)
        document["plane"] = self.plane
        document["uncertainty"] = self.correction.uncertainty
        document["mass_interval"] = self.correction.mass_interval
        document["angle_interval"] = self.correction.angle_interval
        if self.with_trials_on is not None:
            document["with_trials_on"] = self.with_trials_on.to_json()
        if self.split is not None:
            document["split"] = [{"mass": part.mass, "angle": part.angle} for part in self.split]
        return document


@dataclass(frozen=True)
class BalanceResult:
    """All that `balance` finds. `MethodResult` describes the attributes that it shares.

    Attributes
    ----------
    runs, relative_error, holes
        What was given: the runs, the error of a reading, and the holes' angles in rad, if any.
    is_ambiguous
        Whether the `corrections` are two candidates for one plane.
    """

    runs: TrialRuns
    relative_error: float
    holes: Floats | None
    corrections: list[PlaneCorrection]
    is_ambiguous: bool
    fitted_readings: Complexes | Floats
    misfit: float
    details: AmplitudeDetails | InfluenceDetails
    warnings: list[Caveat]

    @property
    def correction_names(self) -> list[str]:
        """The name of each correction: its plane's, or a letter if the two are candidates."""
        return ["A", "B"] if self.is_ambiguous else self.runs.planes

    def to_json(self) -> dict[str, object]:
        """What `balance --json` prints."""
        return {
            "corrections": [correction.to_json() for correction in self.corrections],
            "ambiguous": self.is_ambiguous,
            "method": "amplitudes" if isinstance(self.details, AmplitudeDetails) else "influence",
            "misfit": self.misfit,
            "error": self.relative_error,
            "confidence": CONFIDENCE,
            **self.details.to_json(),
            "warnings": texts_of(self.warnings),
        }


def _mass_and_angle(mass: complex) -> dict[str, object]:
    return {"mass": abs(mass), "angle": angle_of(mass)}
