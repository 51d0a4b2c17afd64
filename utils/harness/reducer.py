"""Shrinks a failing family while it keeps failing in the same way."""

import re
from collections.abc import Callable, Iterator

Files = dict[str, str]
# Replaces text[start:end].
Edit = tuple[int, int, str]

_DIRECTIVE = re.compile(r"^[ \t]*#[ \t]*(if|elif|else|endif).*\n", re.MULTILINE)


def reduce(files: Files, still_fails: Callable[[Files], bool]) -> Files:
    tried = {str(files)}

    def accepts(candidate: Files) -> bool:
        if str(candidate) in tried or not all(map(_is_balanced, candidate.values())):
            return False
        tried.add(str(candidate))
        return still_fails(candidate)

    before = None
    while files != before:
        before = files
        for header in [name for name in files if name.endswith(".h")]:
            if accepts(candidate := _inlined(files, header)):
                files = candidate
        for edits in (_line_runs, _conditionals, _brackets):
            for name in files:
                # From the end, so that uses go before their declarations.
                done = len(files[name]) + 1
                while True:
                    text = files[name]
                    for start, end, new in sorted((e for e in edits(text) if e[0] < done), key=_order):
                        if accepts(candidate := {**files, name: text[:start] + new + text[end:]}):
                            files, done = candidate, start
                            break
                    else:
                        break
    return files


def _order(edit: Edit) -> tuple[int, int]:
    """What ends last comes first, and of those the largest."""
    start, end, new = edit
    return -end, len(new) - (end - start)


def _inlined(files: Files, header: str) -> Files:
    include, body = f'#include "{header}"\n', files[header].replace("#pragma once\n", "")
    return {name: text.replace(include, body) for name, text in files.items() if name != header}


def _is_balanced(text: str) -> bool:
    depth = 0
    for directive in _DIRECTIVE.finditer(text):
        if directive[1] != "if" and depth == 0:
            return False
        depth += {"if": 1, "endif": -1}.get(directive[1], 0)
    return depth == 0


def _line_runs(text: str) -> Iterator[Edit]:
    """For each line, some runs that end with it and close what they open: the shortest, then ever longer ones."""
    lines = text.splitlines(keepends=True)
    offsets = [0]
    for line in lines:
        offsets.append(offsets[-1] + len(line))
    for last in range(len(lines)):
        braces = parentheses = conditionals = found = 0
        for first in range(last, -1, -1):
            line = lines[first]
            directive = _DIRECTIVE.match(line)
            if "// @features" in line or (directive and directive[1] != "endif" and conditionals == 0):
                break
            braces += line.count("}") - line.count("{")
            parentheses += line.count(")") - line.count("(")
            conditionals += {"if": -1, "endif": 1}.get(directive[1], 0) if directive else 0
            if braces < 0 and conditionals == 0:
                break
            if braces == parentheses == conditionals == 0:
                found += 1
                if found in (1, 4, 16):
                    yield offsets[first], offsets[last + 1], ""


def _conditionals(text: str) -> Iterator[Edit]:
    """A conditional becomes one of its branches, or nothing."""
    open_ones: list[list[re.Match[str]]] = []
    for directive in _DIRECTIVE.finditer(text):
        if directive[1] == "if":
            open_ones.append([])
        open_ones[-1].append(directive)
        if directive[1] == "endif":
            parts = open_ones.pop()
            branches = [text[upper.end():lower.start()] for upper, lower in zip(parts, parts[1:])]
            for branch in ["", *branches]:
                yield parts[0].start(), directive.end(), branch


def _brackets(text: str) -> Iterator[Edit]:
    """What is in parentheses or braces becomes 1, and a statement with a block becomes the block's content."""
    opened: list[int] = []
    for bracket in re.finditer(r"[(){}]", text):
        if bracket[0] in "({":
            opened.append(bracket.start())
        elif opened:
            start, end = opened.pop(), bracket.start()
            line = text.rfind("\n", 0, start) + 1
            if text[line] == "#" or re.match(r"(int|static \w+) (printf|puts|main|show|tick)\(", text[line:]):
                continue
            if end - start > 2:
                yield start + 1, end, "1"
            if bracket[0] == "}":
                yield line, end + 1, text[start + 1:end].lstrip("\n")
