"""Branch and price: lineups and the agent's own limits, over the plain search."""
