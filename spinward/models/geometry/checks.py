"""Which shapes can exist. The same rules judge a file and every row of a batch."""

import numpy as np

from spinward.models.batch import Batch
from spinward.models.geometry.bucket_checks import check_bucket_shapes, check_buckets_in_rotor
from spinward.models.geometry.properties import shape_chunks
from spinward.models.geometry.rotor_checks import check_rotor_shapes
from spinward.models.geometry.shapes import distinct_shapes


# The rules also see dimensions that are out of their limits, and have failed already.
@np.errstate(all="ignore")
def check_shapes(batch: Batch) -> None:
    """Fail each design whose shape cannot exist, with a reason that names the dimensions."""
    distinct = batch.once(distinct_shapes)
    shapes = distinct.batch
    if batch.machine.has("bucket"):
        check_bucket_shapes(shapes)
    else:
        for rows in shape_chunks(shapes):
            chunk = shapes.take(rows)
            check_rotor_shapes(chunk)
            shapes.failed[rows] = chunk.failed
            shapes.reasons[rows] = chunk.reasons
    if shapes.failed.any():
        batch.fail(distinct.spread(shapes.failed), distinct.spread(shapes.reasons))
    if batch.machine.has("bucket"):
        check_buckets_in_rotor(batch)
