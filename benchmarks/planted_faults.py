"""Times `funding-rules check`, start-up included, on each policy in tests/faults."""

import os
import re
import subprocess
import sys
import time
from pathlib import Path

FAULTS = Path(__file__).resolve().parent.parent / "tests" / "faults"


def main() -> None:
    print(f"{'Fault':<28}{'Found':>6}{'Futures':>9}{'Seconds':>9}{'Of CPU':>8}")
    for path in sorted(FAULTS.glob("*.yaml")):
        started, used = time.perf_counter(), sum(os.times()[2:4])
        command = [sys.executable, "-m", "rules_engine", "check", str(path), *sys.argv[1:]]
        done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
        seconds, cpu = time.perf_counter() - started, sum(os.times()[2:4]) - used
        tried = re.search(r"([\d,]+) futures? tried", done.stdout)
        found = "yes" if done.returncode == 1 else "NO"
        print(f"{path.stem:<28}{found:>6}{tried[1] if tried else '':>9}{seconds:>9.1f}{cpu:>8.1f}")


if __name__ == "__main__":
    main()
