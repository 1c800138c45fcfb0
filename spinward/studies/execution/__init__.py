"""Running a study's chunks: in parallel or on a Dask cluster, with a checkpoint after each."""
