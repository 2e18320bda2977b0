"""One draft played again with one agent's report changed, at the cost of the picks that differ."""
