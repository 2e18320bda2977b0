"""Instances, the rules, simulation and results. Imports nothing else of seqalloc."""
