"""The levels of a ring, in the massive theory and along the massless flow to the Ising model."""

from tba.ring.states import State, levels

__all__ = ["State", "levels"]
