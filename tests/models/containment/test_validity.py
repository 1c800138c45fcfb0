"""The warnings about a shell."""

import pytest

from spinward.models.containment import MODEL, SHELL_CAVEAT_CODES
from tests.models.caveat_support import caveats_by_code
from tests.support import example

OUTSIDE = "perforation-outside-tested-range"


def test_the_example_is_warned_of_its_placeholder_data_alone():
    assert caveats_by_code(example("long-life-bucket"), MODEL).keys() == {"placeholder-data"}


def test_a_bucket_without_a_width_is_warned_of():
    codes = caveats_by_code(example("swing-bucket"), MODEL).keys()
    assert codes == {"placeholder-data", "bucket-width-missing"}


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"thickness": "7 mm"}, "shell-breached", "does not hold a bucket"),
        ({"thickness": "30 mm"}, OUTSIDE, "a thickness of 0.882 contact diameters"),
        ({"material": "6061-T6"}, OUTSIDE, "no test behind it of aluminium at 80.5 m/s"),
        ({"material": "6061-T6", "perforation_law": "sri"}, OUTSIDE, "not marked as a steel"),
        ({"height": "30 mm"}, "shell-too-low", "lower than the bucket"),
        ({"overspeed": 1.6, "perforation_law": "sri"}, OUTSIDE, "of steel at 129 m/s"),
    ],
)
def test_a_doubtful_shell_gets_a_warning(changes, code, words):
    assert words in caveats_by_code(example("swing-bucket", containment=changes), MODEL)[code]
    assert code in SHELL_CAVEAT_CODES


def test_a_material_that_yields_above_its_ultimate_strength_gets_a_warning():
    document = example("swing-bucket", materials={"S355": {"yield_strength": "500 MPa"}})
    assert "shell-yield-above-ultimate" in caveats_by_code(document, MODEL)
