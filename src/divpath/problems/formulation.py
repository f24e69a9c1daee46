"""A released import path. The code is in `divpath.modelling`."""

from divpath.modelling.formulation import Formulation

__all__ = ["Formulation"]
