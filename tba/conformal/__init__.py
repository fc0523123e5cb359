"""The spectrum of a narrow strip or a small ring, from a perturbed conformal Hamiltonian."""

from tba.conformal.ring import ring_first_order, ring_gaps
from tba.conformal.spectrum import first_order, gaps, perturbation

__all__ = ["first_order", "gaps", "perturbation", "ring_first_order", "ring_gaps"]
