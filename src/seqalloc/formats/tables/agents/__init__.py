"""Tables of agents' preferences."""
