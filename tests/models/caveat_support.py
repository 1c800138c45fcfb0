"""The warnings about a machine, by code."""

from spinward.models.evaluation import analyze
from tests.support import one


def caveats_by_code(document, *models):
    """The sentences of each type of warning. Naming the `models` saves running the others."""
    texts = {}
    for caveat in analyze(one(document), models).caveats:
        texts[caveat.code] = f"{texts.get(caveat.code, '')}{caveat.text}\n"
    return texts
