"""Set the estimated errors of cases beside their true ones. docs/errors.md has the method.

A case gives its true values in comments such as `# expect initial.max_pressure = 1.6e9`.
"""

import argparse
import logging
import re
import statistics
from functools import reduce
from pathlib import Path

import fewear

EXPECT = re.compile(r"^# expect (\S+) = (\S+)", re.MULTILINE)


def value_of(result: fewear.Result, quantity: str) -> float:
    return reduce(
        lambda on, key: on[key] if isinstance(on, dict) else getattr(on, key), quantity.split("."), result
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", type=Path)
    logging.getLogger("fewear").addHandler(logging.NullHandler())
    pairs = []
    for case in parser.parse_args().cases:
        known, result = dict(EXPECT.findall(case.read_text())), fewear.run(case)
        for one in (one for one in result.errors if one.quantity in known):
            true = abs(value_of(result, one.quantity) / float(known[one.quantity]) - 1)
            estimate = "singular" if one.total is None else f"{one.total:.2%}{' missed' * (true > one.total)}"
            print(f"{case.stem:22} {one.quantity:28} true {true:6.2%}, estimated {estimate}", flush=True)
            pairs += [] if one.total is None else [(true, one.total)]
    print(f"{sum(true <= estimate for true, estimate in pairs)} of {len(pairs)} lie within their estimates")
    true, estimated = map(statistics.median, zip(*pairs, strict=True))
    print(f"median true error {true:.2%}, median estimate {estimated:.2%}")


if __name__ == "__main__":
    main()
