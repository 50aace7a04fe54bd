"""The search for rules with few nodes. It works in floats, and proves nothing."""
