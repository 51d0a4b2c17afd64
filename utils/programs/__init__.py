"""Writes random programs of several files, whose units share records and names. None has undefined behaviour."""

from . import memory, names, values
from .program import SCENES, generate

__all__ = ["SCENES", "generate", "memory", "names", "values"]
