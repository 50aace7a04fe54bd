"""A static catalogue that needs no server and no network."""
