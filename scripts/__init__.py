"""Building wheels, and trying them on other platforms."""
