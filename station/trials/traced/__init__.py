"""Path-traced photos of shaped cloth and glossy tubes, for the accuracy benchmark.

Like `station.trials.render`, it imports nothing from `calibration`, `vision` or `rules`. Lengths are in
millimetres, on the mat's own x and y, with z up from the table. Pixel (0, 0) is centred at 0, 0.
Only `paths` needs Mitsuba, and it is imported when a photo is traced.
"""
