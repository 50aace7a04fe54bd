"""A rule as a theorem that Coq proves: `library/` is the same for every rule."""
