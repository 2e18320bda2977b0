"""Best responses over a grid of sampled profiles."""
