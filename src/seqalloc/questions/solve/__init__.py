"""Best Response: the best ranking, and how it compares with simple ways to draft."""
