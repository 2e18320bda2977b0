"""Proved best responses for drafts (sequential allocation).

The names in `__all__`, here and in `seqalloc.paper`, are the public interface.
"""

from seqalloc.analysis.solve import solve
from seqalloc.formats.files import load, save
from seqalloc.model.budget import Progress
from seqalloc.model.errors import InputError, InputWarning
from seqalloc.model.instance import Instance
from seqalloc.model.results import Result
from seqalloc.model.simulation import Allocation, Pick, simulate

__all__ = [
    "Allocation",
    "InputError",
    "InputWarning",
    "Instance",
    "Pick",
    "Progress",
    "Result",
    "load",
    "save",
    "simulate",
    "solve",
]
