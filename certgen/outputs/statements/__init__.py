"""What a certificate proves, in words and formulas: as plain text, LaTeX or HTML."""
