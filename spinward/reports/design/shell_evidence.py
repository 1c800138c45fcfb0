"""What a shell rests on, in words: the law, what governs, and the nearest tests."""

from spinward import units as u
from spinward.models.containment.evidence import LayerEvidence, NearestTests, ShellEvidence
from spinward.models.containment.plate_tests import FITTED_RANGES, factor_outside
from spinward.reports.components import PlainSection, Table

_FORMULAS = {"sri": "the SRI formula", "jowett": "Jowett's formula", "plugging": "plugging"}
_LAWS = {
    "envelope": "envelope, which lies under the published plate tests",
    "sri": "sri, which overrates most of them",
    "jowett": "jowett, which overrates most of them",
}
# A factor this near to 1 is no difference.
_SAME = 1.05


def evidence_view(evidence: ShellEvidence, title: str = "Evidence for the shell") -> PlainSection:
    """The sentences and the tables, as a section of a page."""
    sentences = [governing_sentence(evidence)]
    for layer in evidence["layers"]:
        sentences += _range_sentences(layer)
    for layer in evidence["layers"]:
        if "nearest_tests" in layer:
            sentences.append(_distance_sentence(evidence, layer["nearest_tests"]))
    tables = [_thickness_table(evidence)]
    if len(evidence["layers"]) > 1:
        tables.insert(0, _layer_table(evidence))
    note = (
        "These thicknesses have no allowance for scatter. The contact diameter is a guess at the "
        "size of the blow, and no test checks it. The envelope was fitted to the same tests that "
        "it lies under. All were of flat plates, and none of a ring."
    )
    if evidence["thickness_by_law"][evidence["law"]] == 0:
        note = f"A thickness of 0 means that the other layers hold alone. {note}"
    lead = " ".join(dict.fromkeys(sentences))
    return PlainSection("evidence", title, lead=lead, tables=tables, note=note)


def governing_sentence(evidence: ShellEvidence) -> str:
    """Which law is used, and how each layer fails first."""
    law = f'The perforation law is "{evidence["law"]}"'
    layers = evidence["layers"]
    if len(layers) == 1:
        return f"{law}, and what governs is {_mode(layers[0])}."
    if len({_mode(layer) for layer in layers}) == 1:
        return f"{law}, and what governs in every layer is {_mode(layers[0])}."
    modes = "; ".join(f"{_mode(layer)} in {_layer_name(layer)}" for layer in layers)
    return f"{law}, and what governs is {modes}."


def contact_diameter_sentence(evidence: ShellEvidence) -> str:
    """How much the guess at the contact diameter matters."""
    own = _length(evidence["thickness_by_law"][evidence["law"]])
    half = _length(evidence["thickness_at_half_diameter"])
    twice = _length(evidence["thickness_at_twice_diameter"])
    finding = f"Without scatter {own} would just hold"
    if evidence["thickness_by_law"][evidence["law"]] == 0:
        finding = "Without scatter the other layers would hold alone, and the first needs none"
    return f"{finding}: {half} at half the contact_diameter, and {twice} at twice."


def _mode(layer: LayerEvidence) -> str:
    if layer["mode"] == "stretching":
        return "stretching of the ring"
    return f"perforation, by {_FORMULAS[layer['formula']]}"


def _layer_name(layer: LayerEvidence) -> str:
    if layer["path"] == "containment":
        return "the first layer"
    return f"layer {layer['path'].removeprefix('containment.layer.')}"


def _plate_name(layer: LayerEvidence) -> str:
    return f"{_length(layer['thickness'])} of {layer['material']}"


def _range_sentences(layer: LayerEvidence) -> list[str]:
    """Whether one layer lies within the ranges that the formulas are said to be fitted on."""
    if "nearest_tests" not in layer:
        return [f"No plate of a material like {layer['material']} has been tested."]
    if layer["within_ranges"]:
        formulas = " and of ".join(_FORMULAS[name] for name in layer["within_ranges"])
        return [f"{_plate_name(layer)} lies within the stated range of {formulas}."]
    if layer["nearest_tests"]["family"] == FITTED_RANGES["sri"].family:
        return [f"{_plate_name(layer)} lies outside the stated range of both formulas."]
    return []


def _distance_sentence(evidence: ShellEvidence, tests: NearestTests) -> str:
    """How far the fragment, and the layers to which these tests are the nearest, lie from them."""
    slowest, fastest = tests["velocity"]
    thinnest, thickest = tests["thickness_ratio"]
    mass = _compared(evidence["fragment_mass"] / tests["striker_mass"], "mass")
    velocity = _compared(factor_outside(evidence["velocity"], (slowest, fastest)), "velocity")
    clauses = [f"the {evidence['fragment']} has {mass} and {velocity}"]
    for layer in evidence["layers"]:
        if "nearest_tests" in layer and _describe(layer["nearest_tests"]) == _describe(tests):
            ratio = layer["thickness"] / evidence["contact_diameter"]
            thickness = _compared(factor_outside(ratio, (thinnest, thickest)), "thickness ratio")
            clauses.append(f"{_plate_name(layer)} has {thickness}")
    comparison = f"{', '.join(clauses[:-1])}, and {clauses[-1]}"
    return f"The nearest tests at hand are of {_describe(tests)}. Against those, {comparison}."


def _describe(tests: NearestTests) -> str:
    return (
        f"{tests['family']} plates {_span(*tests['thickness_ratio'])} striker diameters thick, "
        f"struck by {u.show(tests['striker_mass'], u.MASS, 3)} at {_span(*tests['velocity'])} m/s"
    )


def _compared(factor: float, quantity: str) -> str:
    if 1 / _SAME < factor < _SAME:
        return f"a like {quantity}"
    return f"{u.digits(factor, 2)} times the {quantity}"


def _span(low: float, high: float) -> str:
    return f"{low:g}" if low == high else f"{low:g} to {high:g}"


def _length(value: float) -> str:
    return u.show(value, u.LENGTH, 3)


def _layer_table(evidence: ShellEvidence) -> Table:
    rows = [["Layer", "Material", "Governed by", "Thickness", "Stops, before model_factor"]]
    for layer in evidence["layers"]:
        name = _layer_name(layer).removeprefix("the ").capitalize()
        capacity = u.show(layer["capacity"], u.ENERGY)
        rows.append([name, layer["material"], _mode(layer), _length(layer["thickness"]), capacity])
    return Table(rows, text_columns=3)


def _thickness_table(evidence: ShellEvidence) -> Table:
    """The thickness by each law, and by the shell's own law at two other contact diameters."""
    whose = "Thickness" if len(evidence["layers"]) == 1 else "First layer's thickness"
    diameter = evidence["contact_diameter"]
    rows = [["Law", "Contact diameter", f"{whose} for a margin of 1"]]
    for law, thickness in evidence["thickness_by_law"].items():
        rows.append([_LAWS[law], _length(diameter), _length(thickness)])
    law = evidence["law"]
    half = _length(evidence["thickness_at_half_diameter"])
    twice = _length(evidence["thickness_at_twice_diameter"])
    rows.append([f"{law}, at half the contact diameter", _length(diameter / 2), half])
    rows.append([f"{law}, at twice the contact diameter", _length(2 * diameter), twice])
    own_row = 1 + list(evidence["thickness_by_law"]).index(law)
    return Table(rows, highlighted_row=own_row)
