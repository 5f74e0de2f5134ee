#!/usr/bin/env python3
"""Stands in for the cvc5 command, which the cvc5 package on PyPI lacks. Link it as `cvc5` into a folder on PATH.

usage: cvc5 --version
       cvc5 [--OPTION...] FILE.smt2      each option is a Boolean one, and is switched on
"""

import sys

import cvc5  # type: ignore[import-not-found, import-untyped, unused-ignore]


def solve(options: list[str], path: str) -> None:
    """Runs the commands of an SMT-LIB file, and prints their responses."""
    terms = cvc5.TermManager()
    solver = cvc5.Solver(terms)
    solver.setOption("incremental", "false")  # as in the real command; the library's default forbids some preprocessing
    for option in options:
        solver.setOption(option.removeprefix("--"), "true")
    symbols = cvc5.SymbolManager(terms)
    parser = cvc5.InputParser(solver, symbols)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, path)
    command = parser.nextCommand()
    while not command.isNull():
        for response in command.invoke(solver, symbols).splitlines():
            print(response.split()[0] if response.startswith("unknown") else response, flush=True)
        command = parser.nextCommand()


def main(args: list[str]) -> int:
    if args == ["--version"]:
        print(f"cvc5 {cvc5.__version__}, through its Python package")
    elif args and not args[-1].startswith("--"):
        try:
            solve(args[:-1], args[-1])
        except RuntimeError as error:
            print(f"cvc5: {error}", file=sys.stderr)
            return 1
    else:
        print(__doc__, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
