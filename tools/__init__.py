"""Scripts that test the checker outside CI."""
