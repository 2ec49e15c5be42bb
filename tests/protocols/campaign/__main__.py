"""`make campaign`. Exits with 1 if any run breaks a promise."""

import argparse
import gc
import os
import sys
import textwrap
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from tests.protocols.campaign.draw import PROBED, SERIAL, draw
from tests.protocols.campaign.observer import judge
from tests.protocols.campaign.play import play
from tests.protocols.campaign.report import exercised, failure

_MOST_LISTED = 40
_WHOLE = (*range(10_000), *range(SERIAL, SERIAL + 4000), *range(PROBED, PROBED + 1000))


def attempt(seed):
    trace = play(draw(seed))
    return seed, judge(trace), exercised(trace)


def main(arguments=None):
    parser = argparse.ArgumentParser(description="Try the drivers against devices that misbehave.")
    parser.add_argument("--seed", type=int, help="the first seed; alone, it runs only that one")
    parser.add_argument("--runs", type=int, help="how many seeds to run from there")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)), help="how many processes")
    options = parser.parse_args(arguments)
    first, whole = options.seed or 0, options.seed is None and not options.runs
    seeds = _WHOLE if whole else range(first, first + (options.runs or 1))
    runs = len(seeds)

    began, counts, failed = time.monotonic(), Counter(), {}
    with ProcessPoolExecutor(options.jobs) as pool:
        results = pool.map(attempt, seeds, chunksize=20) if options.jobs > 1 < runs else map(attempt, seeds)
        for seed, breaches, counted in results:
            counts += counted
            if breaches:
                failed[seed] = breaches[0]
                if len(failed) <= _MOST_LISTED:
                    print(f"seed {seed}: {breaches[0]}", flush=True)
    seconds = time.monotonic() - began
    if failed:
        seed, breach = next(iter(failed.items()))
        print(failure(draw(seed), breach))
    if runs > 1:
        listed = ", ".join(f"{name.replace(' ', '_')}={count}" for name, count in sorted(counts.items()))
        print(textwrap.fill(f"Exercised: {listed}", 110))
    print(f"{len(failed)} of {runs} runs broke a promise, in {seconds:.0f} s.")
    return 1 if failed else 0


if __name__ == "__main__":
    # A run makes many short-lived objects, so collect less often. The workers inherit this.
    gc.freeze()
    gc.set_threshold(50_000)
    sys.exit(main())
