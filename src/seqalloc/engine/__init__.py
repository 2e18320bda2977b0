"""The tuned search: Numba over integer arrays, knowing no names or files."""
