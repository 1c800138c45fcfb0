"""Buckets and fixed-angle rotors from the dimensions of their drawings, with no finite elements.

- `shapes` has the dimensions of a batch, and finds its distinct shapes.
- `bucket`, `profile` and `cavities` integrate over a shape, by the rules of `quadrature`.
- `properties` gives the masses and inertias, `sector` a rotor's worst fragment, and
  `nominal_stress` the mean stresses over net sections.
- `bucket_checks` and `rotor_checks` find the shapes that cannot exist, for `checks`.
- `derived` lists the keys that a shape replaces, and `outputs` offers their values.
- `sections` gives the outlines that drawings show.
"""

from spinward.models.geometry.shapes import (
    BucketShape,
    Cavities,
    RotorShape,
    has_shape,
    shape_paths,
)

__all__ = ["BucketShape", "Cavities", "RotorShape", "has_shape", "shape_paths"]
