"""Reading, auditing and certifying tables of decimals."""
