"""The search for the paper's model: one copy of each item, and additive values."""
