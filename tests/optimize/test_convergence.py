import numpy as np
import pytest

from spinward.optimize.convergence import hypervolumes


@pytest.mark.parametrize("size", [2, 3, 5])
def test_the_hypervolume_of_a_front_of_unit_vectors(size):
    """Its boxes, each 1.1 long but for one side of 0.1, lack only the unit cube's corner."""
    (volume,) = hypervolumes([np.eye(size)], np.eye(size))
    assert volume == pytest.approx(1 - 1.1**-size, rel=0.03 if size > 3 else 1e-12)
