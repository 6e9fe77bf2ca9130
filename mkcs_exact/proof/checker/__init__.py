"""Checks certificates, in integers. It shares nothing with the solver: see docs/certificates.md."""
