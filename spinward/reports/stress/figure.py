"""The stress drawn on the whole part, which the reader can turn."""

import numpy as np
import plotly.graph_objects as go

from spinward import units as u
from spinward.arrays import Floats
from spinward.models.stress.solution import SurfaceStress
from spinward.reports import style
from spinward.reports.components import Figure
from spinward.reports.stress.summary import hot_spots_by_stress
from spinward.reports.stress.whole_part import principal_stress, symmetries
from spinward.studies.stress.one_design import DesignStress

# Where the camera stands. Both look at the cut of the half that has y ≥ 0.
_EYES = {"bucket": (-0.95, -1.85, 0.85), "disc": (0.45, -1.7, 1.25)}


def stress_figure(result: DesignStress, piece: SurfaceStress) -> Figure:
    """The largest principal stress in colour, with the hot spots, whole or cut open."""
    solution = result.solution
    stress = principal_stress(piece) / u.STRESS.factor
    matrices = symmetries(solution.part, piece.copies)
    centre = piece.points.mean(axis=0)
    far_half = [matrix for matrix in matrices if (matrix @ centre)[1] > 0]
    near_half = [matrix for matrix in matrices if (matrix @ centre)[1] <= 0]
    halves = [_mesh(piece, stress, half) for half in (far_half, near_half)]
    whole_spots = _positions(result, matrices)
    cut_spots = _positions(result, far_half)
    markers = [_markers(whole_spots), _markers(cut_spots).update(visible=False)]

    figure = go.Figure([*halves, _section(piece, far_half), *markers])
    axes = {f"{name}axis": {"title": {"text": f"{name} ({u.LENGTH.shown})"}} for name in "xyz"}
    eye = dict(zip("xyz", _EYES[solution.part], strict=True))
    views = {"Whole": True, "Cut open": False}
    buttons = [
        {
            "label": label,
            "method": "update",
            "args": [
                {"visible": [True, is_whole, not is_whole, is_whole, not is_whole]},
                {"scene.annotations": _labels(result, whole_spots if is_whole else cut_spots)},
            ],
        }
        for label, is_whole in views.items()
    ]
    figure.update_layout(
        template="none",
        height=680,
        margin={"l": 0, "r": 0, "t": 30, "b": 0},
        font={"family": "system-ui, sans-serif", "size": 13, "color": style.INK},
        showlegend=False,
        coloraxis={
            "colorscale": "Viridis",
            "cmin": 0,
            "cmax": solution.peak.loaded / u.STRESS.factor,
            "colorbar": {"title": {"text": u.STRESS.shown}, "len": 0.7},
        },
        scene={
            **axes,
            "aspectmode": "data",
            "camera": {"eye": eye},
            "annotations": _labels(result, whole_spots),
        },
        updatemenus=[
            {"type": "buttons", "direction": "right", "x": 0, "xanchor": "left", "buttons": buttons}
        ],
    )
    return figure


def _mesh(piece: SurfaceStress, stress: Floats, matrices: list[Floats]) -> Figure:
    """Some copies of the piece, in single precision, which halves the page's size."""
    points = np.vstack([piece.points @ matrix.T for matrix in matrices]) / u.LENGTH.factor
    triangles = []
    for index, matrix in enumerate(matrices):
        corners = piece.triangles[:, ::-1] if np.linalg.det(matrix) < 0 else piece.triangles
        triangles.append(corners + index * len(piece.points))
    x, y, z = points.T.astype(np.float32)
    i, j, k = np.vstack(triangles).T.astype(np.uint32)
    return go.Mesh3d(
        x=x,
        y=y,
        z=z,
        i=i,
        j=j,
        k=k,
        intensity=np.tile(stress, len(matrices)).astype(np.float32),
        coloraxis="coloraxis",
        lighting={"ambient": 0.75, "diffuse": 0.45, "specular": 0.05, "facenormalsepsilon": 0},
        hovertemplate=f"%{{intensity:.3~r}} {u.STRESS.shown}<extra></extra>",
    )


def _section(piece: SurfaceStress, matrices: list[Floats]) -> Figure:
    """The metal that the plane y = 0 cuts, in grey. It shows only when the part is cut open."""
    triangles = np.vstack([piece.cuts @ matrix.T for matrix in matrices])
    is_in_plane = abs(triangles[..., 1]).max(axis=1) < 1e-6 * np.ptp(piece.points)
    corners = triangles[is_in_plane].reshape(-1, 3) / u.LENGTH.factor
    points, renumbered = np.unique(corners.astype(np.float32), axis=0, return_inverse=True)
    x, y, z = points.T
    i, j, k = renumbered.reshape(-1, 3).T.astype(np.uint32)
    look = {"color": style.LIGHT_GREY, "lighting": {"ambient": 1, "diffuse": 0, "specular": 0}}
    return go.Mesh3d(x=x, y=y, z=z, i=i, j=j, k=k, visible=False, hoverinfo="skip", **look)


def _positions(result: DesignStress, matrices: list[Floats]) -> Floats:
    """Each hot spot in mm, in that of these copies of the piece which is nearest to the camera."""
    eye = np.array(_EYES[result.solution.part])
    positions = []
    for spot in hot_spots_by_stress(result):
        images = np.array([matrix @ np.array(spot.position) for matrix in matrices])
        positions.append(images[np.argmax(images @ eye)])
    in_units: Floats = np.array(positions) / u.LENGTH.factor
    return in_units


def _markers(positions: Floats) -> Figure:
    x, y, z = positions.T
    marker = {"size": 5, "color": style.RED}
    return go.Scatter3d(x=x, y=y, z=z, mode="markers", marker=marker, hoverinfo="skip")


def _labels(result: DesignStress, positions: Floats) -> list[dict[str, object]]:
    """Arrows that stay in front of the part, in turn from below and from above."""
    labels: list[dict[str, object]] = []
    spots = hot_spots_by_stress(result)
    # The labels fan out in the order of their spots, from left to right.
    eye_x, eye_y, _ = _EYES[result.solution.part]
    rightwards = positions @ np.array([-eye_y, eye_x, 0])
    steps = np.argsort(np.argsort(rightwards))
    for spot, position, step in zip(spots, positions, steps.tolist(), strict=True):
        labels.append(
            {
                **dict(zip("xyz", position.tolist(), strict=True)),
                "text": f"{spot.name} {u.show(spot.loaded, u.STRESS, 3)}",
                "bgcolor": "white",
                "bordercolor": style.RED,
                "arrowcolor": style.RED,
                "arrowwidth": 1.5,
                "ax": 50 * step - 25 * (len(spots) - 1),
                "ay": -120 if step % 2 else 90,
            }
        )
    return labels
