"""Tables of nodes and weights: `reading` makes them, `measuring` and `audit` judge them."""
