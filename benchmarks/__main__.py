"""Checks that the contenders agree, then times them. Exits with 1 if a target is missed."""

import argparse
import os
import platform
import statistics
import sys
import tempfile
import time
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks import by_hand, facts, with_heavylight, with_modelx
from benchmarks.timing import in_new_process, medians
from rules_engine import load_plan, load_policy

HERE = Path(__file__).parent
SCENARIOS, YEARS = 10_000, 50
AMOUNTS = ("employer_contribution", "unfunded_liability")
BACKENDS = ("numpy", "compiled")
# Each with its plan, and the outputs beyond the usual four that bring in its look-aheads.
SHIPPED = {
    "psers/act120": ("psers-2022", []),
    "oregon/collar": ("oregon-2021", []),
    "trs/statutory": ("trs-2023", ["funding_period", "statutory_adec", "reasonable_adc"]),
    "pmrs/regular_interest": ("pmrs-2019", []),
}

LIBRARIES = "import lark, networkx, numpy, pydantic.fields, pydantic.main, rich.table, typer, yaml"
FIRST_RUN = """
import sys, time, numpy
from rules_engine import load_policy
policy, returns = load_policy(sys.argv[1]), numpy.full((64, 50), 0.07)
start = time.perf_counter()
policy.project(years=50, inputs={"investment_return": returns}, backend="compiled")
print(time.perf_counter() - start)
"""
A_MILLION = """
import sys
from rules_engine import load_policy, simulate
simulate(load_policy(sys.argv[1]), years=50, paths=1_000_000).percentile("funded_ratio", 5)
if sys.platform == "linux":  # getrusage would count the memory of the process that started this one
    print(next(int(line.split()[1]) * 1024 for line in open("/proc/self/status") if line.startswith("VmHWM")))
else:
    import psutil
    memory = psutil.Process().memory_info()
    print(getattr(memory, "peak_wset", memory.rss))
"""


def draw_returns(scenarios, years):
    return np.random.default_rng(1).lognormal(0.06, 0.11, (scenarios, years)) - 1


def engine(policy, plan, returns, backend, outputs=facts.OUTPUTS):
    inputs = {"investment_return": returns}
    return dict(policy.project(plan, returns.shape[1], inputs=inputs, outputs=outputs, backend=backend))


def contenders(returns):
    policy, plan = load_policy(HERE / "policy.yaml"), load_plan(HERE / "plan.yaml")
    return {
        **{backend: partial(engine, policy, plan, returns, backend) for backend in BACKENDS},
        "NumPy by hand": partial(by_hand.project, returns),
        "modelx": partial(with_modelx.project, returns),
        "heavylight": partial(with_heavylight.project, returns),
    }


def largest_difference(runs):
    """From the first contender's answers: of rates, and of amounts as a share of the opening liability."""
    first, *others = (run() for run in runs.values())
    differences = []
    for other, name in product(others, first):
        unequal = other[name] != first[name]  # `never` equals itself, but cannot be subtracted
        scale = facts.LIABILITY if name in AMOUNTS else 1
        differences.append(np.abs(other[name][unequal] - first[name][unequal]).max(initial=0) / scale)
    return float(np.max(differences))


def agreed_times(runs, rounds):
    difference = largest_difference(runs)
    if not difference <= 1e-9:
        sys.exit(f"the answers of {', '.join(runs)} differ by {difference:.1e}")
    return medians(runs, rounds)


class Report:
    def __init__(self):
        self.missed = False

    def line(self, what, figure, unit):
        print(f"  {what:<56}{figure:>9,.{1 if figure >= 10 else 2}f} {unit}", flush=True)

    def target(self, what, figure, unit, least=0, most=float("inf")):
        met = least <= figure <= most
        self.missed |= not met
        aim = f"at least {least:g}" if least else f"at most {most:g}"
        self.line(what, figure, f"{unit:<6}{aim:<14}{'met' if met else 'MISSED'}")


def side_by_side(report):
    """The same arithmetic, 10,000 scenarios by 50 years"""
    times = agreed_times(contenders(draw_returns(SCENARIOS, YEARS)), 9)
    for name, seconds in times.items():
        report.line(f"{name} back end" if name in BACKENDS else name, seconds * 1e3, "ms")
    peer = min(times["modelx"], times["heavylight"])
    report.target("compiled against NumPy by hand", times["NumPy by hand"] / times["compiled"], "times", 2.5)
    report.target("compiled against the faster peer", peer / times["compiled"], "times", 15)
    report.target("numpy against the faster peer", peer / times["numpy"], "times", 2)


def shipped(report):
    """Shipped policies, 10,000 scenarios by 50 years"""
    returns = draw_returns(SCENARIOS, YEARS)
    for name, (plan, shown) in SHIPPED.items():
        run = partial(engine, load_policy(name), load_plan(plan), returns)
        runs = {backend: partial(run, backend, [*facts.OUTPUTS, *shown]) for backend in BACKENDS}
        for backend, seconds in agreed_times(runs, 1).items():
            report.line(f"{name}, {backend}", seconds * 1e3, "ms")


def chain_of_rules(folder, count):
    rules = [
        f"  r{n}: max(prev(r{n}, default=1) * 0.5 + r{n - 1} * 0.25, investment_return)"
        for n in range(1, count)
    ]
    path = Path(folder) / f"chain{count}.yaml"
    lines = [
        "format: 1",
        "inputs: {investment_return: {unit: number}}",
        "rules:",
        "  r0: investment_return",
        *rules,
    ]
    path.write_text("\n".join([*lines, f"  last: r{count - 1}"]), encoding="utf-8")
    return load_policy(path)


def scaling(report):
    """The time for ten times the work"""
    policy, plan = load_policy(HERE / "policy.yaml"), load_plan(HERE / "plan.yaml")
    usual, wide, long = (
        draw_returns(*shape)
        for shape in ((SCENARIOS, YEARS), (10 * SCENARIOS, YEARS), (SCENARIOS, 10 * YEARS))
    )
    with tempfile.TemporaryDirectory() as folder:
        chains = [chain_of_rules(folder, count) for count in (30, 300)]
    for backend in BACKENDS:
        pairs = {
            "scenarios": [partial(engine, policy, plan, returns, backend) for returns in (usual, wide)],
            "years": [partial(engine, policy, plan, returns, backend) for returns in (usual, long)],
            "rules": [partial(engine, chain, None, usual, backend, ["last"]) for chain in chains],
        }
        for what, pair in pairs.items():
            small, large = medians(dict(enumerate(pair)), 3).values()
            report.target(f"{what}, {backend}", large / small, "times", most=12)


def latency(report):
    """Small jobs"""
    policy, plan = load_policy("psers/act120"), load_plan("psers-2022")
    path = policy.project(plan, YEARS, inputs={"investment_return": draw_returns(1, YEARS)[0]})
    times = []
    for _ in range(20):
        run = policy.start(plan)
        for assets, liability in zip(
            path["market_assets"].tolist(), path["accrued_liability"].tolist(), strict=True
        ):
            start = time.perf_counter()
            run.step(market_assets=assets, accrued_liability=liability)["employer_rate"]
            times.append(time.perf_counter() - start)
    report.target("one step of psers/act120", statistics.median(times) * 1e6, "us", most=200)
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode; here the first run, which is not counted, writes it.
        env = {**os.environ, "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}

        def seconds(*arguments):
            return statistics.median([in_new_process(*arguments, env=env)[1] for _ in range(6)][1:])

        for name in SHIPPED:
            report.target(
                f"funding-rules run {name}", seconds("-m", "rules_engine", "run", name), "s", most=1
            )
        report.line("Python importing the libraries that run uses", seconds("-c", LIBRARIES), "s")


def compiling(report):
    """A process's first compiled run"""
    with tempfile.TemporaryDirectory() as folder:
        env = {**os.environ, "NUMBA_CACHE_DIR": folder}
        for name in ("psers/act120", "oregon/collar"):
            for cache in ("compiling", "from the disk cache"):
                report.line(f"{name}, {cache}", float(in_new_process("-c", FIRST_RUN, name, env=env)[0]), "s")


def memory(report):
    """A million scenarios by 50 years, summarised"""
    peak, seconds = in_new_process("-c", A_MILLION, HERE / "policy.yaml")
    report.target("most memory held", int(peak) / 1e9, "GB", most=1)
    report.line("whole process", seconds, "s")


def main():
    parts = {part.__name__: part for part in (side_by_side, shipped, scaling, latency, compiling, memory)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}; all unless given")
    chosen = parser.parse_args().parts or list(parts)
    if unknown := set(chosen) - set(parts):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    load = f", load {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {os.cpu_count()} cores{load}")
    report = Report()
    for name in chosen:
        print(f"\n{parts[name].__doc__}")
        parts[name](report)
    return int(report.missed)


if __name__ == "__main__":
    sys.exit(main())
