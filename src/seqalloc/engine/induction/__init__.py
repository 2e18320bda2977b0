"""Backward induction over the sets of items gone, for a subgame-perfect play."""
