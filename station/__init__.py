"""The measurer's work: records, photos, forms and the command line.

Programs use the `tenrater` command and its JSON; this package has no public Python names.
"""
