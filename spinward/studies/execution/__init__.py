"""Running a study's chunks: in parallel or on a Dask cluster, with a checkpoint after each.

A study uses `parallel.Workers`, which runs on a `process_pool` or a `dask_pool`. It keeps
`checkpoints`, and finds them again by the `fingerprint` of their task.
"""
