"""Renders photos of sails and spars of known size, for the demo, the tests and the benchmark.

It imports nothing from `calibration`, `vision` or `rules`, and its lens is of another family
than the one they fit, so that a fault in their geometry cannot cancel out here.
"""
