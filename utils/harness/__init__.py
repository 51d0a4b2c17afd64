"""Holds a rewritten program against the compiler, one configuration at a time."""
