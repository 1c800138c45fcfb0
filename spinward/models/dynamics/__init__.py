"""Lateral dynamics of an isotropic machine, in complex coordinates x + iy.

    M q'' + (C − iΩG) q' + K q = Ω² u exp(iΩt)

A root with a positive imaginary part whirls forward.
"""
