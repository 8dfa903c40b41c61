"""Stage 4, join: each photo's traces in; the edges in space, with their errors, out."""
