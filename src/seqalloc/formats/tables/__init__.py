"""Tables: cells → detect → Layout → read → join → check.

Options give a partial `Layout`, and a saved layout a whole one. Only `detect` knows what headers
mean, and `read` never guesses a column.
"""
