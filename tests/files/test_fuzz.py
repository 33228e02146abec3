"""Damaged files and random formulas raise the product's own errors and nothing else.

FUZZ_ROUNDS=20000 runs for some minutes, and FUZZ_SEED picks other inputs.
"""

import io
import os
import random
import zipfile
from pathlib import Path

import openpyxl
import pytest

from rules_engine import FundingRulesError, load_plan, load_policy

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "150"))
SHARED = Path(__file__).parents[1] / "refusals"
POLICY = (SHARED / "policy.yaml").read_text(encoding="utf-8") + (
    "  capped:\n    cases:\n      - when: cost > payroll\n        then: payroll\n      - else: cost\n"
    "  dated:\n    from: {2024: 1%, 2026: {formula: 2%, cite: Act 5}}\n"
    "  root: {solve: root * root = 2, between: [0, 2]}\n"
    "ledgers:\n  gains:\n    drop_when: left < $1\n"
    "    columns:\n      left: {new: cost, later: prev(left) / 2}\n"
    "lookaheads:\n  ahead:\n    until: debt < $0\n"
    "    columns:\n      debt: {start: assets, next: debt - payroll}\n"
    "properties:\n  positive: assets > $0\n"
    "examples:\n  - {name: A, start: 2024, given: {cost: [1, 2]}, expect: {cost: {2025: 2}}}\n"
)
PLAN = (SHARED / "plan.yaml").read_text(encoding="utf-8") + (
    "  payroll_growth: {2024: 3%, 2026: 2%}\nknown:\n  assets: {2025: '1,100'}\n"
    "tables:\n  layers:\n    - &old {source: old, balance: (20)}\n    - {<<: *old, source: new}\n"
)
TABLES = [
    'Title\n\nscenario,year,investment_return\na,2025,-25%\na,2026,0.12\nb,2025,"1,100bp"\n* note\n',
    "path;1;2;3\na;0,1;0,2;-3,5%\nb;0;;0\n",
    "year\t2025\t2026\ninvestment_return\t1%\t2%\n",
    "source,balance,growth (%)\n,$,%\nold,100,3\nnew,(20),2\nTotal,80,\n",
]
USES = ["tables: {layers: table}", "known: table"]
DEBRIS = [
    *"\t\n\r :,;|-#*&!?[]{}()\"'%$=<>.\\`@0179\x00\xa0\u2028\ufeffé²−٣😀",
    *["\n  ", "\n- ", ": ", "<<: ", "---\n", "!!binary ", "1e999", "never", "year", "2025", "9" * 5000],
    *['"\\ud800"', '"\\0"', "format: ", "from: ", "file: ", "extends: ", "use: ", "known: ", "Total"],
]
FUNCTIONS = [
    *["if", "min", "max", "abs", "prev", "round", "mround", "ceiling", "floor"],
    *["sum", "clamp", "mod", "sqrt", "ln", "pmt", "and", "not", "isblank"],
]
ATOMS = [
    *["0", "1", "-1", "0.5", "7%", "$5", "1e308", "1e-320", "never", "true"],
    *["year", "payroll", "discount_rate", "x", "layers.balance", "layers"],
]


@pytest.fixture
def chance():
    return random.Random(int(os.environ.get("FUZZ_SEED", "1")))


def damaged(text, chance):
    for _ in range(chance.choice([1, 1, 1, 2, 5])):
        at, lines = chance.randrange(len(text) + 1), text.splitlines(keepends=True) or [""]
        line = chance.randrange(len(lines))
        key = lines[line].partition(":")[0]
        text = chance.choice(
            [
                text[:at] + chance.choice(DEBRIS) + text[at + chance.choice([0, 0, 1, 4]) :],
                text[:at] + text[at + chance.choice([1, 3, 12, 9999]) :],
                "".join([*lines[:line], chance.choice(["", *lines]), *lines[line + chance.randrange(2) :]]),
                "".join([*lines[:line], f"{key}: {chance.choice(DEBRIS + ATOMS)}\n", *lines[line + 1 :]]),
            ]
        )
    return text


def formula(chance, depth=3):
    if not depth or chance.random() < 0.25:
        return chance.choice([*ATOMS, '"old"'])
    parts = [formula(chance, depth - 1) for _ in range(chance.randint(1, 3))]
    if chance.random() < 0.5:
        return f"{chance.choice(FUNCTIONS)}({', '.join(parts)})"
    return "(" + chance.choice([" + ", " - ", " * ", " / ", "^", " < ", " = ", " and "]).join(parts) + ")"


def outcomes(attempt, inputs):
    """Whether inputs ran or were refused. Any other exception fails the test, naming its input."""
    seen = set()
    for each in inputs:
        try:
            attempt(each)
            seen.add("ran")
        except FundingRulesError as error:
            assert str(error).encode("utf-8").startswith(b"error: ")
            seen.add("refused")
        except Exception as error:
            error.add_note(f"on the input {each!r}")
            raise
    return seen


def test_policies(chance, write):
    plan = load_plan(write("plan.yaml", PLAN))
    texts = (damaged(POLICY, chance) for _ in range(ROUNDS))
    seen = outcomes(lambda text: load_policy(write("p.yaml", text)).project(plan, years=2), texts)
    assert seen == {"ran", "refused"}


def test_formulas(chance, write):
    plan = load_plan(write("plan.yaml", PLAN))
    base = (SHARED / "policy.yaml").read_text(encoding="utf-8")

    def attempt(text):
        rule = "  x: '" + text.replace("'", "''") + "'\n"
        load_policy(write("p.yaml", base + rule)).project(plan, years=2, outputs=["x"])

    texts = (formula(chance) if i % 3 else damaged(formula(chance), chance) for i in range(ROUNDS))
    assert outcomes(attempt, texts) == {"ran", "refused"}


def test_plans(chance, write):
    policy = load_policy(SHARED / "policy.yaml")
    encodings = ["utf-8", "utf-8", "utf-16", "cp1252"]
    files = (damaged(PLAN, chance).encode(chance.choice(encodings), "replace") for _ in range(ROUNDS))
    seen = outcomes(lambda data: policy.project(load_plan(write("p.yaml", data)), years=3), files)
    assert seen == {"ran", "refused"}


def damaged_workbook(book, chance):
    copy = io.BytesIO()
    with zipfile.ZipFile(book) as original, zipfile.ZipFile(copy, "w") as archive:
        victim = chance.choice(["xl/worksheets/sheet1.xml"] * 9 + original.namelist())
        for name in original.namelist():
            text = original.read(name).decode()
            archive.writestr(name, damaged(text, chance) if name == victim else text)
    return copy.getvalue()


def test_tables_and_scenarios(chance, write, command):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in (["year", "investment_return"], [2025, 0.1], [2026, "7%"]):
        book.active.append(row)
    book.active.merge_cells("C1:C2")
    book.save(saved)
    plans = [write(f"{i}.yaml", f"valuation_date: 2024-06-30\n{key}") for i, key in enumerate(USES)]
    codes = set()

    def attempt(data):
        arguments = ["--plan", SHARED / "plan.yaml", "--years", 3, "--format", "csv"]
        ran = command("run", SHARED / "policy.yaml", *arguments, "--scenario", write("table", data))
        codes.add(ran.code)
        assert ran.code == 0 or ran.err.startswith("error: ")
        load_plan(chance.choice(plans))

    files = (
        damaged(chance.choice(TABLES), chance) if i % 5 else damaged_workbook(saved, chance)
        for i in range(ROUNDS)
    )
    assert outcomes(attempt, files) == {"ran", "refused"}
    assert codes == {0, 2}
