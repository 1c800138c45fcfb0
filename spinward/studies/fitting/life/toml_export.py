"""Fitted laws as the TOML that a machine file takes."""

import json
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from spinward.errors import InputError
from spinward.studies.fitting.life import random_fatigue_limit
from spinward.studies.fitting.life.censored_regression import LifeFit
from spinward.studies.fitting.life.stress_convention import Meaning


def sn_curve(fit: LifeFit, meaning: Meaning, material: str, file: str) -> str:
    life, slope, log_scale = fit.parameters[:3]
    if slope >= 0:
        raise InputError(
            f"{file}: life does not fall as the stress rises, so it gives no S-N curve."
        )
    values = {
        "distribution": fit.distribution,
        "stress_is": meaning.stress_is,
        "stress_ratio": meaning.ratio,
        "stress": stress(fit.pivot * meaning.stress_size),
        "cycles": np.exp(life) * meaning.cycles_size,
        "slope": slope,
        "scale": np.exp(log_scale),
    }
    if fit.distribution == random_fatigue_limit.NAME:
        _, slope, limit, spread = random_fatigue_limit.published(fit.parameters, fit.pivot)
        values |= {
            "slope": slope,
            "limit": stress(float(limit) * meaning.stress_size),
            "limit_scale": spread,
        }
    return fitted_law(material, "sn_curve", values, fit, file, meaning.stress_size)


def fitted_law(
    material: str, law: str, values: Mapping[str, Any], fit: LifeFit, file: str, size: float = 1.0
) -> str:
    """A law's table with the range and the source of its tests, and then its `fit` table."""
    name = material if re.fullmatch(r"[A-Za-z0-9_-]+", material) else _toml(material)
    tests, table = fit.tests, f"materials.{name}.{law}"
    tested = {
        "tested_from": stress(tests.stress.min() * size),
        "tested_to": stress(tests.stress.max() * size),
        "source": f"Fitted to {tests.total} tests in {file}",
    }
    sureness: dict[str, Any] = {"tests": tests.total, "failures": tests.failures}
    if law != "sn_curve":
        sureness["stress"] = stress(fit.pivot * size)
    rows = "".join(f"  {_toml(row)},\n" for row in (fit.covariance + fit.covariance.T) / 2)
    return (
        f"{_table(table, {**values, **tested})}\n"
        f"{_table(f'{table}.fit', sureness)}covariance = [\n{rows}]\n"
    )


def stress(value: float) -> str:
    return f"{value / 1e6:.9g} MPa"


def _table(name: str, values: Mapping[str, Any]) -> str:
    return f"[{name}]\n" + "".join(f"{key} = {_toml(value)}\n" for key, value in values.items())


def _toml(value: Any) -> str:
    if isinstance(value, np.ndarray) and value.ndim:
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else f"{value:.9g}"
