"""Rendered scenes on the standard mat: the demo's photos and the benchmark's cases."""
