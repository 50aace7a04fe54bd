"""Users' tables of nodes and weights.

`read` turns a file or an array into a `Table`. `auditing` reports on it with the help of `measure`,
`certify` proves the exact rule near it, and `against` compares it with a certificate.
"""
