"""Simulates the colours along a line across a cloth's edge or a tube, and trains the estimators.

Everything is two-dimensional: y runs across the edge and z up, in millimetres. A number that
belongs to a scene has the shape (scenes, 1), and a colour (scenes, 1, 3), in linear RGB. The
ranges say what the estimators can expect to meet, so a kind of photo that they misread is mended
here. Nothing in this package is needed for measuring.
"""
