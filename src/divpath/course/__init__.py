"""What the notebooks of the course use: small networks, their pictures, and the checks."""

from divpath.course.feedback import check
from divpath.course.networks import all_paths, network
from divpath.course.pictures import show
from divpath.course.search import Search

__all__ = ["Search", "all_paths", "check", "network", "show"]
