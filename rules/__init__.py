"""Numbers in, a worked rating out. No files, no pictures.

The names below are the package's whole public interface.
"""

from rules.core.errors import RuleError
from rules.core.registry import RULE_NAMES, rate
from rules.core.working import Check, Rating, Status, Step

__all__ = ["RULE_NAMES", "Check", "Rating", "RuleError", "Status", "Step", "rate"]
