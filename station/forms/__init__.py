"""The PDFs that are printed and signed."""
