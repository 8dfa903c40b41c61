"""The Jauge Classique Handicap, 2023."""
