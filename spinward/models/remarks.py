"""Collect the assumptions and the warnings of the models about one design."""

from collections.abc import Mapping, Sequence

import numpy as np

from spinward.caveats import UNCLASSIFIED, Caveat, in_reading_order
from spinward.models.batch import Batch
from spinward.models.formula import Formulas, with_all_used
from spinward.models.model import Model, Output, Remark


def collect_remarks(
    batch: Batch,
    models: Sequence[Model],
    formulas: Formulas,
    values: Mapping[str, float],
    available: Mapping[str, Output],
    setter: Model | None,
) -> tuple[list[Remark], list[Caveat]]:
    """Ask each model that gave any of one design's `values` for its remarks.

    Parameters
    ----------
    formulas
        The derived outputs, to which the warnings extend.
    available
        All outputs that the design has.
    setter
        A user's model that sets inputs. It is asked even if it gave no output.

    Returns
    -------
    All remarks in the order of the models, and the warnings among them in reading order.
    """
    machine = batch.machine
    remarks: list[Remark] = []
    caveats: list[Caveat] = []
    for model in models:
        model_values = {
            name: values[name] for name in machine.once(model.outputs) if name in values
        }
        if not model_values and model is not setter:
            continue
        with np.errstate(all="ignore"):
            model_remarks = model.remarks(batch, model_values)
        for remark in model_remarks:
            if isinstance(remark, Caveat):
                caveats.append(_limit_to_available(remark, available))
                remarks.append(Remark(remark.text, warning=True))
                continue
            remarks.append(remark)
            if remark.warning:
                caveats.append(UNCLASSIFIED(remark.text, model_values))
    for name, formula in formulas.items():
        if name in values:
            remarks.append(Remark(f"The study defines {name} = {formula.text}."))
            used = set(with_all_used(formulas, [name]))
            caveats = [_extended(caveat, used, name) for caveat in caveats]
    return remarks, in_reading_order(caveats)


def _extended(caveat: Caveat, used: set[str], derived: str) -> Caveat:
    """A warning about an output bears on whatever is derived from it too."""
    if used.isdisjoint(caveat.outputs):
        return caveat
    return caveat.bearing_on([*caveat.outputs, derived])


def _limit_to_available(caveat: Caveat, available: Mapping[str, Output]) -> Caveat:
    """The warning, bearing only on the outputs that this design has, if it has any of them."""
    names = []
    for name in caveat.outputs:
        if name in available:
            names.append(name)
        elif name.endswith("*"):
            names += [member for member in available if member.startswith(name[:-1])]
    return caveat.bearing_on(names) if names else caveat
