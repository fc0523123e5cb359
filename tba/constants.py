"""The numbers that define the A4 model, and the default boundary fields."""

from math import pi

HEIGHTS = range(1, 5)

#: The crossing parameter λ.
LAMBDA = pi / 5

#: Re u on the centre line of each strip, eq. (3.7). A strip reaches λ to either side of it.
CENTRES = {1: LAMBDA / 2, 2: 3 * LAMBDA}

#: With ξ_L nearer λ/2, the outermost string of sector (2,1) falls onto the real axis at small N.
XI_L = 0.99 * LAMBDA
XI_R = 0.7 * LAMBDA

#: The values of ξ_R/λ for which the continuum equations of s = 2 are solved.
XI_R_RANGE = 0.6, 0.9
