"""Build the record of one design: its inputs, outputs and warnings, and each diagram it has."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from spinward.caveats import Caveat, CaveatType, Severity
from spinward.errors import SolveError
from spinward.models.batch import Batch
from spinward.models.containment.evidence import shell_evidence
from spinward.models.devices.balancer.diagram import balancing_bands, release_weights
from spinward.models.devices.drive.diagram import drive_diagram
from spinward.models.devices.swing.diagram import swing_diagram
from spinward.models.dynamics.diagrams.campbell import campbell_diagram
from spinward.models.dynamics.diagrams.mode_shapes import ModesAtSpeed, list_modes
from spinward.models.dynamics.diagrams.steady_response import (
    deflected_shapes,
    order_curves,
    response_curves,
)
from spinward.models.dynamics.diagrams.stiffness_map import stiffness_maps
from spinward.models.dynamics.diagrams.time_histories import large_angle_history, ramp_histories
from spinward.models.dynamics.outputs.run_up import RAMPS
from spinward.models.dynamics.structure.excitations import excited_orders, order_label
from spinward.models.dynamics.structure.rotor import gather_rotor
from spinward.models.evaluation import Analysis
from spinward.models.life.damage_curve import damage_curve
from spinward.models.life.rotor import LONGEST_LIFE
from spinward.studies.design.derating import derate
from spinward.studies.design.record import DesignRecord, Diagrams
from spinward.studies.design.service_life import LIVES, life_distributions
from spinward.studies.storage.stored_caveats import OUTPUTS_FAILED, store_caveats

DIAGRAM_FAILED = CaveatType(
    "diagram-failed",
    Severity.CAUTION,
    "A diagram of the design could not be computed, so the report leaves it out.",
)

# Where a diagram's speeds end, as a multiple of the top speed.
_SPEED_HEADROOM = 1.25
# Where they end without a top speed or tables, as a multiple of the first critical speed.
_FIRST_CRITICAL_HEADROOM = 4
# Where a stiffness map ends, as a multiple of the Campbell diagram's highest speed.
_MAP_HEADROOM = 3
_MODES_SHOWN = 6
# A value within this share of a limit counts as being at the limit.
_ALMOST = 0.999


def record_design(design: Batch, analysis: Analysis, all_diagrams: bool = False) -> DesignRecord:
    """All that a report shows of one design, for `designs.json`.

    Parameters
    ----------
    design
        A batch of one.
    analysis
        What `analyze` made of it. Its outputs decide which diagrams exist.
    all_diagrams
        Whether to compute every diagram. By default there are only those of a study's report: the
        Campbell diagram, the modes, the response curves and the devices.

    Returns
    -------
    The record, in SI. A diagram that fails is left out, with a warning.
    """
    outputs = {name: value for name, value in analysis.values.items() if not np.isnan(value)}
    has_machine_file = design.machine.has("shaft")
    recorder = _DiagramRecorder(design, outputs, all_diagrams)
    if has_machine_file and "critical.first" in outputs:
        recorder.add_dynamics()
    if all_diagrams:
        recorder.add_life()
    if has_machine_file:
        recorder.add_devices()
        recorder.add_shell()

    caveats = list(analysis.caveats)
    if analysis.reason:
        failed_outputs = [name for name in analysis.values if name not in outputs]
        caveats.append(OUTPUTS_FAILED(f"Some outputs failed. {analysis.reason}", failed_outputs))
    return {
        "inputs": _inputs(design),
        "outputs": analysis.values,
        "assumptions": [remark.text for remark in analysis.remarks if not remark.warning],
        **store_caveats(caveats + recorder.failures),
        **recorder.diagrams,
    }


def bare_record(design: Batch) -> DesignRecord:
    """A record of a design's inputs alone, which is enough to draw it or its running range."""
    return DesignRecord(
        inputs=_inputs(design), outputs={}, assumptions=[], warnings=[], warning_details=[]
    )


def _inputs(design: Batch) -> dict[str, float]:
    return {path: design[path][0] for path in design.machine.inputs if path in design}


class _DiagramRecorder:
    """Computes the diagrams that a design's `outputs`, those that did not fail, show to exist."""

    def __init__(self, design: Batch, outputs: Mapping[str, float], all_diagrams: bool) -> None:
        self.design = design
        self.outputs = outputs
        self.all_diagrams = all_diagrams
        self.diagrams: Diagrams = {}
        self.failures: list[Caveat] = []

    def add_dynamics(self) -> None:
        """Free and forced vibration. An unstable machine has no response among its outputs."""
        speed, up_to = _diagram_speeds(self.design, self.outputs["critical.first"])
        if up_to == 0:
            return
        self._add_free_vibration(speed, up_to)
        if self.outputs.get("vibration.worst_peak_displacement"):
            self._add_steady_response(speed)
        if self.all_diagrams:
            self._add_order_responses(speed)
            self._add_time_histories()

    def add_life(self) -> None:
        """The damage curve and the derating of a rotor whose life ends, and each life's scatter."""
        if 0 < self.outputs.get("life.cycles", 0) < _ALMOST * LONGEST_LIFE:
            with self._warn_on_failure("damage"):
                self.diagrams["damage"] = damage_curve(self.design)
            with self._warn_on_failure("derating"):
                self.diagrams["derating"] = derate(self.design).table
        lives = [name for name in LIVES if name in self.outputs]
        if lives:
            with self._warn_on_failure("lives"):
                self.diagrams["lives"] = life_distributions(self.design, lives)

    def add_devices(self) -> None:
        """The auto-balancer, the swinging buckets and the drive."""
        design = self.design
        if "balancer.balances" in self.outputs:
            top_speed = design["operation.speed"][0]
            with self._warn_on_failure("balancer"):
                self.diagrams["balancer"] = balancing_bands(design, _SPEED_HEADROOM * top_speed)
            with self._warn_on_failure("balancer release"):
                self.diagrams["balancer_release"] = release_weights(design, top_speed)
        if "swing.stable" in self.outputs:
            with self._warn_on_failure("swing"):
                self.diagrams["swing"] = swing_diagram(design)
        if "drive.peak_torque" in self.outputs:
            with self._warn_on_failure("drive"):
                self.diagrams["drive"] = drive_diagram(design)

    def add_shell(self) -> None:
        """The evidence for a shell that covers its fragment, unless a user's model judges it."""
        solver = self.design.machine.solver
        is_built_in = not solver or "containment.margin" not in solver.declared
        if is_built_in and self.outputs.get("containment.margin", 0) > 0:
            self.diagrams["shell_evidence"] = shell_evidence(self.design)

    def _add_free_vibration(self, speed: float, up_to: float) -> None:
        with self._warn_on_failure("campbell"):
            self.diagrams["campbell"] = campbell_diagram(self.design, up_to)
        with self._warn_on_failure("modes"):
            modes = list_modes(self.design, speed, _MODES_SHOWN, with_shapes=True)
            self.diagrams["modes"] = ModesAtSpeed(speed=speed, modes=modes)
        if self.all_diagrams:
            with self._warn_on_failure("stiffness maps"):
                maps = stiffness_maps(self.design, speed, _MAP_HEADROOM * up_to)
                self.diagrams["stiffness_maps"] = maps

    def _add_steady_response(self, top_speed: float) -> None:
        with self._warn_on_failure("response"):
            self.diagrams["response"] = response_curves(self.design, _SPEED_HEADROOM * top_speed)
        if not self.all_diagrams:
            return
        speeds = [top_speed]
        peak_is_bounded = np.isfinite(self.outputs["vibration.worst_peak_displacement"])
        if peak_is_bounded and self.outputs["vibration.peak_speed"] < _ALMOST * top_speed:
            speeds.append(self.outputs["vibration.peak_speed"])
        with self._warn_on_failure("snapshots"):
            self.diagrams["snapshots"] = deflected_shapes(self.design, speeds)

    def _add_order_responses(self, top_speed: float) -> None:
        for order in excited_orders(self.design.machine):
            label = order_label(order)
            if f"vibration.displacement_{label}" in self.outputs:
                with self._warn_on_failure(f"{label} response"):
                    curves = order_curves(self.design, order, _SPEED_HEADROOM * top_speed)
                    self.diagrams.setdefault("order_responses", []).append(curves)

    def _add_time_histories(self) -> None:
        ramps = [ramp for ramp in RAMPS if self.outputs.get(f"{ramp}.peak_displacement")]
        if ramps:
            with self._warn_on_failure("passages"):
                self.diagrams["passages"] = ramp_histories(self.design, ramps)
        if self.outputs.get("large_angle.largest_tilt"):
            with self._warn_on_failure("large angle"):
                self.diagrams["large_angle"] = large_angle_history(self.design)

    @contextmanager
    def _warn_on_failure(self, diagram: str) -> Iterator[None]:
        """Turn a failed solve into a warning, so that the other diagrams are still computed."""
        try:
            yield
        except SolveError as error:
            self.failures.append(DIAGRAM_FAILED(f"The {diagram} diagram failed. {error}"))


def _diagram_speeds(design: Batch, first_critical: float) -> tuple[float, float]:
    """The speed of the mode shapes, and the Campbell diagram's highest speed, in rad/s.

    Without a top speed, both lie where the supports' tables end, or else well above the first
    critical speed. They are 0 if there is none of these.
    """
    if not np.isfinite(first_critical):
        first_critical = 0.0
    if "operation.speed" in design:
        top_speed = design["operation.speed"][0]
        return top_speed, _SPEED_HEADROOM * max(top_speed, first_critical)
    curves = design.once(gather_rotor).supports.springs.curves
    table_ends = [curve.knots[-1] for curve in curves if curve.knots and not curve.by_frequency]
    speed = min(table_ends, default=_FIRST_CRITICAL_HEADROOM * first_critical)
    return speed, speed
