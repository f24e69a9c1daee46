"""An integer program in the hands of a user: to extend, solve, relax, prove and look at."""
