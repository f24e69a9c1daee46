"""Small questions that are hard, beside what a user would run instead."""
