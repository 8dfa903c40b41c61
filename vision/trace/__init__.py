"""Stage 3, trace: a coarse edge and one original in; the edge as that photo sees it out."""
