"""The method, the theorems and the claims of Sawa and Xu's paper."""
