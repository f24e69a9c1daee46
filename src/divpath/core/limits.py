"""The sizes past which divpath refuses, set above real use. ``docs/limits.md`` lists them."""

# Input

# Methods and models
