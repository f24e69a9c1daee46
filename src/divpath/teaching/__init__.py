"""For an instructor: a different instance for each student, and the marking of their models."""
