"""The command line. It holds no allocation logic."""
