"""What a site and a deposit share: checked certificates, the checker, and whom to cite."""
