"""Groups, codes and designs, built from their definitions."""
