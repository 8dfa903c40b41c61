"""Pictures of what the stages found, so that a person can check it."""
