"""Tables of items, and joining them."""
