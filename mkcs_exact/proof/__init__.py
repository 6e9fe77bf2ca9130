"""Certificates: the steps that the solver writes, and the checker that trusts none of them."""
