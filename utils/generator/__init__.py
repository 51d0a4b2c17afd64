"""Random families that print their state and have no undefined behaviour.

The text is built by productions, one for each place where real code puts a conditional. Each family draws on a
random subset of them, so that rare combinations come up and one fault does not hide the others.

Nothing overflows, because whatever is stored, cast, passed or returned is small (see expressions.bounded), and
expressions are shallow. The order of evaluation does not matter, because a full expression has at most one effect.
"""

from . import declarations, errors, expressions, macros, records, statements
from .builder import PRODUCTIONS
from .program import generate

__all__ = ["PRODUCTIONS", "declarations", "errors", "expressions", "generate", "macros", "records", "statements"]
