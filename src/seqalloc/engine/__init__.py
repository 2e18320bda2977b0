"""The tuned search: compiled kernels over arrays, and the encodings that feed them."""
