"""The paper's definitions and algorithms in plain Python, to be read beside it."""
