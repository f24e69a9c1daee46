"""The instance model that every algorithm, formulation and check reads. It solves nothing."""
