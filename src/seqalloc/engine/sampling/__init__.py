"""Opponents drawn from the market, and compiled drafts against them."""
