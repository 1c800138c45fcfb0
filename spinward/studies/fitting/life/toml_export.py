"""Fitted life laws as the TOML that a machine file takes."""

import json
import re
from collections.abc import Mapping

import numpy as np

from spinward.errors import InputError
from spinward.studies.fitting.life import random_fatigue_limit
from spinward.studies.fitting.life.censored_regression import LifeFit
from spinward.studies.fitting.life.stress_convention import StressConvention

TomlValue = str | float


def sn_curve_block(
    fit: LifeFit, convention: StressConvention, material: str, file_name: str
) -> str:
    """The table `[materials.<material>.sn_curve]`, in MPa and cycles.

    Parameters
    ----------
    fit, convention
        The curve in the units of its tests, and what those units are.
    material
        The material's name in the machine file.
    file_name
        That of the tests, which is written as the curve's source.

    Raises
    ------
    InputError
        If the fitted life does not fall as the stress rises.
    """
    if fit.slope >= 0:
        raise InputError(
            f"{file_name}: life does not fall as the stress rises, so it gives no S-N curve."
        )
    pascals = convention.pascals_per_unit
    constants: dict[str, TomlValue] = {
        "distribution": fit.distribution,
        "stress_is": convention.stress_is,
        "stress_ratio": convention.stress_ratio,
        "stress": format_stress(fit.reference_stress * pascals),
        "cycles": np.exp(fit.log_life) * convention.cycles_per_unit,
        "slope": fit.slope,
        "scale": fit.scale,
    }
    if fit.distribution == random_fatigue_limit.NAME:
        published = random_fatigue_limit.published_parameters(fit.parameters, fit.reference_stress)
        constants["slope"] = float(published.slope)
        constants["limit"] = format_stress(float(published.limit) * pascals)
        constants["limit_scale"] = float(published.log_limit_std)
    return fitted_law_block(material, "sn_curve", constants, fit, file_name, pascals)


def fitted_law_block(
    material: str,
    law: str,
    constants: Mapping[str, TomlValue],
    fit: LifeFit,
    file_name: str,
    pascals_per_unit: float = 1.0,
) -> str:
    """A law's table with the range and the source of its tests, and then its `fit` table.

    Parameters
    ----------
    material, law
        They name the table `[materials.<material>.<law>]`.
    constants
        The law's own keys and values.
    fit, file_name
        The fit that gives the covariance, and the file of its tests.
    pascals_per_unit
        The fit's unit of stress, in Pa.
    """
    is_bare_key = re.fullmatch(r"[A-Za-z0-9_-]+", material)
    material_key = material if is_bare_key else _format_value(material)
    table_name = f"materials.{material_key}.{law}"
    data = fit.data
    law_keys = {
        **constants,
        "tested_from": format_stress(data.stress.min() * pascals_per_unit),
        "tested_to": format_stress(data.stress.max() * pascals_per_unit),
        "source": f"Fitted to {data.specimen_count} tests in {file_name}",
    }
    fit_keys: dict[str, TomlValue] = {"tests": data.specimen_count, "failures": data.failure_count}
    if law != "sn_curve":  # An S-N curve has its reference stress among its own keys.
        fit_keys["stress"] = format_stress(fit.reference_stress * pascals_per_unit)

    lines = [*_table_lines(table_name, law_keys), "", *_table_lines(f"{table_name}.fit", fit_keys)]
    lines.append("covariance = [")
    symmetric_covariance = (fit.covariance + fit.covariance.T) / 2
    for row in symmetric_covariance:
        lines.append(f"  [{', '.join(map(_format_value, row))}],")
    lines.append("]")
    return "\n".join(lines) + "\n"


def format_stress(pascals: float) -> str:
    """A stress as a machine file writes it, in MPa."""
    return f"{pascals / 1e6:.9g} MPa"


def _table_lines(name: str, keys: Mapping[str, TomlValue]) -> list[str]:
    """The header and the keys of one TOML table."""
    return [f"[{name}]", *(f"{key} = {_format_value(value)}" for key, value in keys.items())]


def _format_value(value: TomlValue) -> str:
    """A quoted text, or a number with nine digits."""
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False)
    return f"{value:.9g}"
