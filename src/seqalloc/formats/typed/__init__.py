"""The options that people type, turned into the arguments of an Instance."""
