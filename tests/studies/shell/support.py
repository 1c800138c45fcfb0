"""Small shell studies whose results have closed forms."""

import numpy as np
from scipy import stats

from spinward import run_study
from tests.support import example, study

LOGNORMAL_FACTOR = {"containment.model_factor": {"distribution": "lognormal", "cov": 0.2}}
FACTOR_LOG_STD = np.sqrt(np.log1p(0.2**2))
QUICK = {"materials": ["S355"], "failure_probability": 0.01, "risk": 0.003}
THICKNESSES = [f"{mm} mm" for mm in (6, 8, 10, 12, 14)]


def run_shell(folder, machine=None, uncertain=LOGNORMAL_FACTOR, out=None, **keys):
    """Run a study with these keys of `[shell]`. None removes one. Only `out` gets a report."""
    shell = {key: value for key, value in (QUICK | keys).items() if value is not None}
    return run_study(study(folder, machine, uncertain=uncertain, shell=shell), out, jobs=1)


def machine_without_life():
    return example("swing-bucket", bucket={"reference": None})


def breach_probability(margin, log_std=FACTOR_LOG_STD):
    """Of a shell with this nominal margin, where only a lognormal model factor scatters."""
    return stats.norm.cdf((log_std**2 / 2 - np.log(margin)) / log_std)


def warning_text(results, code):
    """The text of the one warning with this code."""
    (text,) = [caveat.text for caveat in results.caveats if caveat.code == code]
    return text
