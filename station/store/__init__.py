"""The data folder: an SQLite file of records, and the photos beside it."""

RECORDS, PHOTOS = "station.sqlite", "photos"  # Within the data folder.
