"""Proofs of a bound that anyone can check. docs/certificates.md describes them."""
