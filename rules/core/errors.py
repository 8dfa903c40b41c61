class RuleError(ValueError):
    """The figures cannot be rated. The message names each field and what it allows."""
