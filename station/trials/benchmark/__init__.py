"""Accuracy on renders and real photos, and speed as ratios. `tenrater benchmark` runs it."""
