"""Best responses in a large draft with seats, at a cost that does not grow with the school."""
