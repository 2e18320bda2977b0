"""Kernels: Python source that Numba compiles when the package is built, and that ctypes calls."""
