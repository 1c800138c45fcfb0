"""Lateral dynamics. On isotropic supports, in complex coordinates x + iy,

    M q'' + (C − iΩG) q' + K q = Ω² u exp(iΩt)

and a root with a positive imaginary part whirls forward. `structure` builds the matrices, `modal`
diagonalises them, `free` and `forced` solve them, and `outputs` names the results.
"""
