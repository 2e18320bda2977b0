"""Matching the rows of several tables, to make one list of items."""
