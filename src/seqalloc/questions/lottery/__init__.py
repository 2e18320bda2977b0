"""Plans and audits before the lottery: one ranking for all draws of a random order."""
