"""The options that every script here has for finding the programs under test."""

import argparse
from pathlib import Path

from .rewriter import Rewriter

BUILD = Path(__file__).resolve().parents[2] / "build"


def add_programs(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--tool", type=Path, default=BUILD / "bin/clang-reconfigure", help="the tool under test")
    parser.add_argument("--clang", default="clang-19", help="the compiler that it is held against")


def rewriter(parser: argparse.ArgumentParser, args: argparse.Namespace, plugin: Path | None = None) -> Rewriter:
    if not args.tool.is_file():
        parser.error(f"{args.tool} is not built")
    return Rewriter(args.tool.resolve(), args.clang, plugin.resolve() if plugin else None)
