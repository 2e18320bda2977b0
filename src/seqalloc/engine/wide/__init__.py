"""The search under wider rules: seats, limits, clashes, bans and lineups in any mix."""
