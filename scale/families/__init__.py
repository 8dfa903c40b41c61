"""Parsers: one frame's text, without its terminator, to a reading.

Each returns None for text that is not of its format. Where a format has no header, the width
of its value field is checked, so that the tail of a line cannot pass for a smaller number.
"""
