"""What to take next in a draft that is under way."""
