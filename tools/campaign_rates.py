"""Solves generated problems, and prints how well the warnings and estimates match the errors."""

import argparse
import dataclasses
import json
import sys
from pathlib import Path

import hjlab
from problem_generator import Outcome, outcome_of


def share(hits: list[bool]) -> str:
    return f"{sum(hits)} of {len(hits)}" + (f" ({sum(hits) / len(hits):.1%})" if hits else "")


def row(name: str, outcomes: list[Outcome]) -> str:
    wrong = share([bool(one.warnings) for one in outcomes if one.is_wrong])
    right = share([bool(one.warnings) for one in outcomes if not one.is_wrong])
    return f"| {name} | {wrong} | {right} | {share([one.is_bounded for one in outcomes])} |"


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/campaign", description=__doc__)
    parser.add_argument("--first", type=int, default=200_000, help="the first seed")
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--list", action="store_true", help="name each miss and false alarm")
    parser.add_argument("--out", type=Path, help="keep every error and estimate in this file")
    given = parser.parse_args()
    outcomes = []
    for seed in range(given.first, given.first + given.count):
        try:
            outcomes.append(outcome_of(seed))
        except hjlab.RunError as error:
            print(f"seed {seed} gives no result: {error}", file=sys.stderr)
    if given.out:
        given.out.write_text(json.dumps([dataclasses.asdict(one) for one in outcomes]))
    for one in outcomes:
        if given.list and one.is_wrong != bool(one.warnings):
            figures = " ".join(f"{name} {size:.2g}" for name, size in one.figures.items())
            print(f"{one.seed} {one.family}: {one.excess:.2f} of the limit;", figures, one.warnings)
    print("| Family | Wrong runs warned of | Right runs warned of | Within twice the estimate |")
    print("| --- | --- | --- | --- |")
    for family in sorted({one.family for one in outcomes}):
        print(row(family, [one for one in outcomes if one.family == family]))
    print(row("All", outcomes))


if __name__ == "__main__":
    main()
