"""A user's own model beside the exact optimum, on small networks."""

from divpath.studies.model_check.check import check_model

__all__ = ["check_model"]
