"""Comparing conditions: the tests of the papers, chosen to fit the design."""
