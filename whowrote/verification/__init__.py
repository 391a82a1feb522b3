"""Authorship verification: a likelihood ratio that one person wrote a questioned text.

`Reference` is prepared once from a population's texts, and `verify` answers a case from it.
`docs/verification.md` states the method.
"""
