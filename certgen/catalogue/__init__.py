"""The shipped certificates and the recipes that rebuild them."""
