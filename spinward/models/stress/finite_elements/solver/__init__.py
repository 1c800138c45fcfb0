"""What runs in the solving process. Nothing else imports it, since it needs NGSolve.

A `piece` is a quarter of a `bucket` or half a sector of a `rotor`. `refinement` repeats `meshing`,
`elasticity` and the search for `peaks` until they have converged.
"""
