"""Writes small random policies that use every kind of row, and the inputs to run them on."""

import numpy as np
import yaml

YEARS, SCENARIOS, START = 6, 37, 2024
NUMBERS = ["0", "1", "2", "3", "0.5", "0.25", "(-1)", "(-2.5)", "7"]
PAIRS = ["({} + {})", "({} - {})", "({} * {})", "min({}, {})", "max({}, {})", "({} / (1 + abs({})))"]
OTHERS = [
    "({} / {})",
    "(abs({}) ^ 0.5)",
    "({} ^ 2)",
    "(1.5 ^ min({}, 3))",
    "(-{})",
    "sign({})",
    "ln(abs({}) + 1)",
    "ln({})",
    "exp(min({}, 2))",
    "mod({}, 3)",
    "round({}, 1)",
    "roundup({}, 0)",
    "rounddown({}, 1)",
    "mround({}, 0.5)",
    "ceiling({}, 0.25)",
    "floor({}, 2)",
    "annuity_due(clamp({}, 0, 2) / 10, min(abs({}), 9))",
    "min({}, blank)",
    "ifblank(blank, {})",
]
MODULE = {
    "format": 1,
    "inputs": {"amount": {}, "period": {}},
    "ledgers": {
        "parts": {
            "add_when": "amount <> 1",
            "drop_when": "age >= period",
            "columns": {"first": "amount", "left": {"new": "1", "later": "prev(left) / 2"}},
        }
    },
    "lookaheads": {
        "decay": {
            "limit": 6,
            "until": "level < 1",
            "columns": {"level": {"start": "abs(due)", "next": "level / 2"}},
        }
    },
    "rules": {
        "due": "sum(parts.first * parts.left)",
        "life": "count(decay.level)",
        "root": {"solve": "root * root = abs(amount) + 2", "between": [0, 4], "else": "-1"},
    },
}


class Writer:
    def __init__(self, random):
        self.random = random
        self.names = ["x", "y", "planned", "dated", "elapsed"]
        self.columns = []  # for each axis so far, its columns' full names
        # r4 is solved for, and so is right only to its last digits: nothing may round it or test it.
        self.later = ["r0", "r1", "r2", "r3"]

    def condition(self, own, depth):
        pick = self.random.choice
        test = f"{self.number(own, depth)} {pick(['<', '<=', '>', '>=', '=', '<>'])} {self.number(own, 0)}"
        form = pick(
            ["{}", "{}", "{}", "not ({})", "({}) and ({})", "({}) or ({})", "year = start_year or ({})"]
        )
        return form.format(test, self.condition(own, 0) if form.count("{}") > 1 else "")

    def number(self, own=(), depth=2):
        pick = self.random.choice
        kind = self.random.randint(0, 11 if depth else 3)
        if kind == 0:
            return pick(NUMBERS)
        if kind <= 3:
            return pick(own if own and kind > 1 else self.names)
        if kind <= 7:
            form = pick(PAIRS if kind < 7 else OTHERS)
            return form.format(*(self.number(own, depth - 1) for _ in range(form.count("{}"))))
        if kind == 8:
            sides = self.number(own, depth - 1), self.number(own, depth - 1)
            return "if({}, {}, {})".format(self.condition(own, depth - 1), *sides)
        if kind == 9:
            return f"prev({pick([*self.later, 'x'])}, {pick('112')}, default={pick(NUMBERS)})"
        if kind == 10 or not self.columns:
            return (
                f"ahead({pick(['planned', 'dated'])}, {pick(['1', '2', 'abs(x)'])}, default={pick(NUMBERS)})"
            )
        return self.over_rows(own)

    def over_rows(self, own=()):
        pick, columns = self.random.choice, self.random.choice(self.columns)
        where = f", where={pick(columns)} > {self.number(own, 0)}" if self.random.randint(0, 1) else ""
        value = pick(["{}", "{} * {}"]).format(pick(columns), pick([*columns, *self.names[:3]]))
        return f"{pick(['sum', 'sum', 'min', 'max', 'count'])}({value}{where})"

    def rule(self, rules, formula):
        name = f"r{len(rules)}"
        rules[name] = (
            {"unit": "number", **formula}
            if isinstance(formula, dict)
            else {"unit": "number", "formula": formula}
        )
        self.names.append(name)

    def table(self):
        rows = [
            {"name": f"n{row}", "size": self.random.randint(-2, 5), "span": self.random.randint(0, 4)}
            for row in range(self.random.randint(0, 3))
        ]
        table = {"columns": {"name": {"unit": "text"}, "size": {}, "span": {}}, "rules": {}}
        if rows:
            table["rows"] = rows
        if self.random.randint(0, 1):
            table["where"] = self.condition(["size", "span"], 0)
        table["rules"]["cost"] = self.number(["size", "span"]) + " + prev(cost, default=size) / 2"
        table["rules"]["before"] = "sum_before(cost)"
        self.columns.append([f"items.{name}" for name in ("size", "cost", "before")])
        return table

    def ledger(self):
        pick = self.random.choice
        ledger = {
            "columns": {
                "size": {"new": self.number()},
                "span": {"new": pick(["2", "3", "abs(x)"]), "later": "prev(span) - 1"},
                "share": {
                    "new": "1",
                    "later": self.number(["prev(share)", "size", "span"], 1),
                    "opening": "cost",
                },
            },
            "rules": {
                "part": self.number(["size", "share", "prev(share, 2, default=1)"]),
                "ahead_of": "sum_before(size)",
            },
            "drop_when": pick(["span <= 0", "span <= 0", self.condition(["share", "size"], 0)]),
        }
        if self.random.randint(0, 1):
            ledger["add_when"] = self.condition(pick([(), ["size"]]), 0)
        if self.random.randint(0, 1):
            ledger["opens_with"] = "items"
        else:
            del ledger["columns"]["share"]["opening"]
        self.columns.append([f"book.{name}" for name in ("size", "span", "share", "part", "ahead_of")])
        return ledger

    def lookahead(self):
        own = ["level", "pace", "ahead(planned)"]
        ahead = {
            "limit": self.random.randint(1, 7),
            "until": self.condition(own[:2], 0),
            "columns": {
                "pace": {"start": self.number((), 1), "next": "pace + 1"},
                "level": {"start": self.number(["pace"], 1), "next": self.number(own)},
            },
        }
        self.columns.append(["path.level", "path.pace"])
        return ahead

    def policy(self):
        pick, rules = self.random.choice, {}
        policy = {
            "format": 1,
            "inputs": {"x": {"default": 1}, "y": {"default": 2}, "planned": {}, "blank": {"optional": True}},
            "parameters": {"dated": {"from": {"earlier": 1, START + 2: 3}}},
            "rules": rules,
        }
        self.rule(rules, self.number())
        policy["tables"] = {"items": self.table()}
        self.rule(rules, self.number())
        policy["use"] = {
            "each_item": {"module": "module.yaml", "each": "items", "amount": "cost", "period": "span"}
        }
        policy["ledgers"] = {"book": self.ledger()}
        self.rule(rules, f"{self.over_rows()} + {self.number()}")
        policy["lookaheads"] = {"path": self.lookahead()}
        per_row = pick(["0", "sum(each_item.due)", "max(each_item.life)", "sum(each_item.root)"])
        self.rule(rules, f"{self.over_rows()} + min(count(path.level), 5) + {per_row}")
        policy["lookaheads"]["trial"] = {
            "limit": 3,
            "columns": {"saved": {"start": "r4", "next": "saved * 1.5 + r4"}},
        }
        left, right = pick(["r4 * 3", "r4 ^ 3 + r4", "sum(trial.saved)"]), self.number((), 1)
        solve = {"solve": f"{left} {pick(['=', '=', '>='])} {right} + 0.3", "between": [-2, pick([1, 40])]}
        self.rule(rules, solve | ({"else": "9"} if self.random.randint(0, 5) else {}))
        return policy


def write_policy(random, folder):
    """Returns the policy's path, its outputs, a plan's keys and some inputs."""
    policy = Writer(random).policy()
    policy["working"] = {"elapsed": {"unit": "number", "formula": "prev(elapsed, default=-1) + 1"}}
    for name, content in (("module.yaml", MODULE), ("policy.yaml", policy)):
        (folder / name).write_text(yaml.safe_dump(content, sort_keys=False), encoding="utf-8")
    plan = {
        "valuation_date": f"{START}-06-30",
        "inputs": {"planned": {START: 2, START + 3: 0.5}},
        "known": random.choice([{}, {"r0": {START - 1: 4, START + 1: 1}}, {"r1": {START - 2: 1, START: 3}}]),
    }
    draws = np.random.default_rng(random.randint(0, 99)).integers(-4, 9, (2, SCENARIOS, YEARS)) / 2
    inputs = {"x": random.choice([draws[0], draws[0], draws[0, 0]])}
    inputs |= random.choice(
        [{}, {"y": draws[1]}, {"planned": {START + 1: draws[1, :, 0]}}, {"r1": {START + 2: 1.5}}]
    )
    if "rows" in policy["tables"]["items"] and random.randint(0, 2) == 0:
        inputs["items.size[n0]"] = {START + 1: random.choice([draws[1, :, 1], 2.0])}
    return folder / "policy.yaml", ["r0", "r1", "r2", "r3", "r4", "items.cost"], plan, inputs
