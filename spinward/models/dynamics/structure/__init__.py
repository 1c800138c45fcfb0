"""From a batch to matrices: the shaft, the bodies, the supports and the mesh."""
