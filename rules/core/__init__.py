"""What every rule is built from: steps, checks, rounding and boat models."""
