"""All keys of a study file: the common ones, and a section for each kind in the registry."""

from typing import Any

from pydantic import create_model

from spinward.studies.problem.schema import CommonKeys
from spinward.studies.registry import KINDS
from spinward.studies.study_kind import kind_of_section


def study_file_schema() -> type[CommonKeys]:
    """The pydantic model of a whole study file."""
    sections: dict[str, Any] = {
        section: (kind_of_section(section).schema | None, None) for section in KINDS
    }
    return create_model("StudyFile", __base__=CommonKeys, **sections)
