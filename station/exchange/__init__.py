"""One boat as one file: written, read back, checked, and taken into another station."""
