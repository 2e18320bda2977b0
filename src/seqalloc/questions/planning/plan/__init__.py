"""One ranking to report when the others are known only through the market."""
