"""How often a property test must have met each kind of case, for it to have tested anything."""

from tests.support import seeds

MEETS_RARE_CASES = len(seeds(1000)) >= 1000  # a smaller sample may miss them


def usual(count):
    """The threshold at the full number of seeds. A smaller sample varies more, so it gets less."""
    share = len(seeds(1000)) / 1000
    return count if share >= 1 else int(count * share / 2)
