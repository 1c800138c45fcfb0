"""How `analyze` collects the models' assumptions and warnings."""

import fnmatch

import pytest

from spinward import examples, load_machine
from spinward.caveats import UNCLASSIFIED, Caveat, CaveatType, Severity
from spinward.models import masses
from spinward.models.evaluation import MODELS, analyze, declared_outputs
from spinward.models.model import Model, Remark
from tests.support import example, one

TOY = CaveatType("toy", Severity.CAUTION, "A warning for this test.")


def analyze_with_remarks(*remarks):
    model = Model(masses.MODEL.outputs, masses.MODEL.compute, lambda batch, values: remarks)
    return analyze(one(example("swing-bucket")), [model])


def test_a_warning_without_a_code_is_unclassified_and_bears_on_its_models_outputs():
    analysis = analyze_with_remarks(Remark("Assumed."), Remark("Beware.", warning=True))
    (caveat,) = analysis.caveats
    assert (caveat.code, caveat.outputs) == (UNCLASSIFIED.code, tuple(analysis.values))
    assert analysis.warnings == ["Beware."]
    assert [remark.warning for remark in analysis.remarks] == [False, True]


def test_a_warning_bears_only_on_outputs_that_the_design_has():
    analysis = analyze_with_remarks(TOY("Some.", ["rotor.mass", "disc.mass"]), TOY("All."))
    assert [caveat.outputs for caveat in analysis.caveats] == [("rotor.mass",), ()]


@pytest.mark.parametrize(
    "document",
    [
        example("swing-bucket", operation={"speed": "9300 rpm"}, containment={"height": "30 mm"}),
        example("fixed-angle", disc={"height": "60 mm", "burst_factor": 0.05}),
        example("auto-balancer"),
    ],
    ids=["overspeed", "tall disc", "balancer"],
)
def test_built_in_warnings_have_codes_and_name_real_outputs(document):
    batch = one(document)
    values = analyze(batch).values
    caveats = []
    for model in MODELS:
        model_values = {
            name: values[name] for name in model.outputs(batch.machine) if name in values
        }
        if model_values:
            remarks = model.remarks(batch, model_values)
            assert not any(remark.warning for remark in remarks if isinstance(remark, Remark))
            caveats += [remark for remark in remarks if isinstance(remark, Caveat)]
    assert caveats
    # A warning may name what only other machines have, or a family.
    declared = {"pedestal.NAME.force", *declared_outputs(batch.machine)}
    for name in ("swing-bucket", "fixed-angle", "shaped-rotor", "bench-centrifuge"):
        declared.update(declared_outputs(load_machine(examples.path(name))))
    named = {name for caveat in caveats for name in caveat.outputs}
    assert [name for name in named if not fnmatch.filter(declared, name)] == []
