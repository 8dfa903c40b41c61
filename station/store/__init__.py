"""The data folder: an SQLite file of records, and the photos beside it."""
