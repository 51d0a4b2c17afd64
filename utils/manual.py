#!/usr/bin/env python3
"""Makes the man page and the completions for Bash and Zsh from the tool's --help."""

import argparse
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

NAME = "clang-reconfigure"
FILES = ("FILE", "PATH", "BUILD", "FOLDER")


@dataclass
class Option:
    name: str
    # As the help writes it after the name: "", " N", "=FILE" or "[=LIST]".
    value: str
    help: str

    @property
    def word(self) -> str:
        return self.name + "=" * self.value.startswith("=")

    @property
    def choices(self) -> list[str]:
        """The words of a help text that ends in ': a (the default), b or c.'"""
        listed = re.search(r": ((?:[a-z-]+(?: \([^)]*\))?, )+[a-z-]+ or [a-z-]+)\.", self.help)
        return re.split(r", | or ", re.sub(r" \([^)]*\)", "", listed[1])) if listed else []


def options(paragraph: str) -> list[Option]:
    entries = re.findall(r"^  (--?[\w-]+)(\[?=\S*| [A-Z]+(?=  )|) +(.*(?:\n {8,}.*)*)", paragraph, re.MULTILINE)
    return [Option(name, value, " ".join(text.split())) for name, value, text in entries]


def roff(text: str) -> str:
    return re.sub(r"(?m)^(?=[.'])", r"\\&", text.replace("\\", r"\e").replace("-", r"\-"))


def man_page(paragraphs: list[str], version: str) -> str:
    summary = " ".join(paragraphs[0].split()).rstrip(".")
    lines = [f'.TH {NAME.upper()} 1 "" "{version}"', ".SH NAME", roff(f"{NAME} - {summary[0].lower()}{summary[1:]}")]
    in_options = False
    for paragraph in paragraphs[1:]:
        title, _, body = paragraph.partition(":\n")
        if options(paragraph):
            lines += [*([] if in_options else [".SH OPTIONS"]), f'.SS "{roff(title)}"']
            in_options = True
            for option in options(paragraph):
                lines += [".TP", rf"\fB{roff(option.name)}\fI{roff(option.value)}\fR", roff(option.help)]
        elif body:
            heading = "SYNOPSIS" if title == "Usage" else title.partition(",")[0].upper()
            lines += [f'.SH "{heading}"', ".nf", roff(re.sub(r"(?m)^  ", "", body)), ".fi"]
        else:
            lines += [".PP", roff(paragraph)]
    lines += ['.SH "SEE ALSO"', roff(f"The guide and the reference are in share/doc/{NAME}/docs.")]
    return "\n".join(lines) + "\n"


def bash_completion(known: list[Option]) -> str:
    cases = "".join(f'  {option.name}) words="{" ".join(option.choices)}" ;;\n' for option in known if option.choices)
    return f"""_clang_reconfigure() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} option= words=
  # Bash makes a word of the equals sign.
  if [[ $current == = ]]; then
    option=${{COMP_WORDS[COMP_CWORD - 1]}} current=
  elif [[ ${{COMP_WORDS[COMP_CWORD - 1]}} == = ]]; then
    option=${{COMP_WORDS[COMP_CWORD - 2]}}
  fi
  case $option in
{cases}  "") [[ $current == -* ]] && words="{' '.join(option.word for option in known)}" ;;
  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
  [[ ${{COMPREPLY[0]-}} != *= ]] || compopt -o nospace 2>/dev/null
  return 0
}}
complete -o default -F _clang_reconfigure {NAME}
"""


def zsh_completion(known: list[Option]) -> str:
    def specification(option: Option) -> str:
        summary = re.sub(r"([][:])", r"\\\1", option.help.partition(". ")[0]).replace("'", "'\\''")
        action = f"({' '.join(option.choices)})" if option.choices else "_files" * option.value.endswith(FILES)
        if option.value.startswith("["):
            return f"'*{option.name}=-[{summary}]::value:{action}'"
        return f"'*{option.word}[{summary}]" + f":value:{action}" * bool(option.value) + "'"

    return " \\\n  ".join([f"#compdef {NAME}\n_arguments -S", *map(specification, known), "'*:source:_files'\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", type=Path)
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()

    text = subprocess.check_output([args.tool, "--help"], text=True)
    version = subprocess.check_output([args.tool, "--version"], text=True).splitlines()[0]
    args.folder.mkdir(parents=True, exist_ok=True)
    (args.folder / f"{NAME}.1").write_text(man_page(text.strip().split("\n\n"), version))
    (args.folder / f"{NAME}.bash").write_text(bash_completion(options(text)))
    (args.folder / f"_{NAME}").write_text(zsh_completion(options(text)))


if __name__ == "__main__":
    main()
