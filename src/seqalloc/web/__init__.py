"""The draft-day page of `seqalloc serve`. Its modules need the `serve` extra."""
