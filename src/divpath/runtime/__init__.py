"""What runs beneath the model: time limits, progress, and compiled loops."""
