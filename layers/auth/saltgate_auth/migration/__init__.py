"""Moving in: an account with another system's hash gets a credential at its first login.

/getSalt imports `offer`, and the importer `old_hashes` and `recipes`. Only /migrate imports the
rest, and with it the hash libraries.
"""
