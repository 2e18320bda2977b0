"""Formats with a specification of their own: our JSON, PrefLib and fairpyx."""
