"""The IRSA Ten Rater class rules, 2018."""
