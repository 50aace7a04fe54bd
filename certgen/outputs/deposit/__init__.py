"""A zip for a data repository: a BagIt bag of certificates, with the means to check them."""
