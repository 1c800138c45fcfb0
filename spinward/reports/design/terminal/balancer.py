"""What `spinward balancer` prints."""

from spinward import units as u
from spinward.models.devices.balancer.diagram import BalancerDiagram, BalancerRelease
from spinward.reports.components import Table, TerminalBlock


def balancer_blocks(
    diagram: BalancerDiagram, release: BalancerRelease, up_to: float
) -> list[TerminalBlock]:
    """The bands in which it balances, up to a speed in rad/s, and how the simulation ends."""
    return [*_band_blocks(diagram, up_to), "", *_release_sentences(release)]


def _band_blocks(diagram: BalancerDiagram, up_to: float) -> list[TerminalBlock]:
    highest_speed = u.show(up_to, u.SPEED)
    if not diagram["bands"]:
        return [f"Up to {highest_speed}, it balances at no speed."]
    rows = [["From", "To"]]
    for band in diagram["bands"]:
        rows.append([u.show(band["from"], u.SPEED), u.show(band["to"], u.SPEED)])
    return [f"Up to {highest_speed}, it balances:", Table(rows, text_columns=0)]


def _release_sentences(release: BalancerRelease) -> list[str]:
    speed = u.show(release["speed"], u.SPEED)
    decay_rate = u.show(release["decay_rate"], u.RATE)
    estimated_rate = u.show(release["paper_decay_rate"], u.RATE)
    duration = u.show(release["time"][-1], u.TIME, 3)
    first_orbit = u.show(release["orbit"][0], u.LENGTH, 3)
    last_orbit = u.show(release["orbit"][-1], u.LENGTH, 3)
    final_degrees = release["angles"][:, -1] / u.ANGLE.factor % 360
    final_angles = ", ".join(f"{angle:.1f}°" for angle in final_degrees)
    return [
        f"At {speed}, the slowest decay is {decay_rate}; Honcharov's estimate is {estimated_rate}.",
        f"In {duration} from evenly spaced weights, the orbit of their plane goes from "
        f"{first_orbit} to {last_orbit}.",
        f"The weights are then at {final_angles} from the unbalance.",
    ]
