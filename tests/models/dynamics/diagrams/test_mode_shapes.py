"""Mode shapes against a closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spinward.models.dynamics.diagrams.mode_shapes import list_modes
from tests.support import one


def test_mode_shapes_of_a_pinned_shaft():
    shaft = [{"length": "1 m", "diameter": "20 mm", "material": "S355"}]
    pins = [{"at": at, "stiffness": "rigid"} for at in ("0 m", "1 m")]
    modes = list_modes(one({"format": 1, "shaft": shaft, "bearing": pins}), 100, 4, True)
    for index, mode in enumerate(modes):
        shape = mode["shape"]
        x, y = (shape[f"{a}_amplitude"] * np.exp(1j * shape[f"{a}_phase"]) for a in "xy")
        sine = np.sin((1 + index // 2) * np.pi * shape["positions"])
        assert_allclose(x / x[1], sine / sine[1], rtol=1e-2, atol=1e-2)
        assert_allclose(y, x * {"forward": -1j, "backward": 1j}[mode["whirl"]], atol=1e-9)
        assert abs(x).max() == pytest.approx(1)
