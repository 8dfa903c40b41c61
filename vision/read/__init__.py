"""Stage 6, read: a flat outline or a tube in; the rule's figures with their intervals out."""
