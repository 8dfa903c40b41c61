"""Big boats: their records, fleet tables and races, for every rule that has a handicap."""
