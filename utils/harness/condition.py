"""Evaluates the conditions that the tool prints, without the tool's help."""

import operator
import re
from collections.abc import Callable, Mapping

_BINARY: dict[str, tuple[int, Callable[[int, int], object]]] = {
    "||": (1, lambda a, b: a or b),
    "&&": (2, lambda a, b: a and b),
    "==": (3, operator.eq),
    "!=": (3, operator.ne),
    "<": (4, operator.lt),
    "<=": (4, operator.le),
    ">": (4, operator.gt),
    ">=": (4, operator.ge),
}
_ARITHMETIC: dict[str, tuple[int, Callable[[int, int], int]]] = {
    "+": (5, operator.add),
    "-": (5, operator.sub),
    "*": (6, operator.mul),
}
_UNARY = 7


def holds(condition: str, values: Mapping[str, int]) -> bool:
    """Raises ValueError if the text is no condition over these features."""
    tokens = [*re.findall(r"\w+|[&|]{2}|[<>=!]=|\S", condition), ""]
    position = 0

    def take() -> str:
        nonlocal position
        position += 1
        return str(tokens[position - 1])

    def expression(lowest: int) -> int:
        token = take()
        if token == "(":
            value = expression(1)
            if take() != ")":
                raise ValueError(f"')' is missing in '{condition}'")
        elif token == "!":
            value = int(not expression(_UNARY))
        elif token == "-":
            value = -expression(_UNARY)
        elif token.isdigit():
            value = int(token)
        elif token in values:
            value = values[token]
        else:
            raise ValueError(f"'{token}' is no feature, in '{condition}'")
        while True:
            token = tokens[position]
            if token in _BINARY and _BINARY[token][0] >= lowest:
                level, test = _BINARY[take()]
                value = int(bool(test(value, expression(level + 1))))
            elif token in _ARITHMETIC and _ARITHMETIC[token][0] >= lowest:
                level, compute = _ARITHMETIC[take()]
                value = compute(value, expression(level + 1))
            else:
                return value

    result = expression(1)
    if tokens[position]:
        raise ValueError(f"unexpected '{tokens[position]}' in '{condition}'")
    return result != 0
