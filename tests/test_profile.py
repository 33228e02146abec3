"""`profile`, against published figures and closed forms."""

import csv
import json

import pytest
from helpers import CITY, ROOT, command, write
from typer.testing import CliRunner

from rules_engine.cli import app


def profile(*arguments):
    result = CliRunner().invoke(
        app, ["profile", *map(str, arguments), "--format", "json"], catch_exceptions=False
    )
    return json.loads(result.stdout)


@pytest.mark.parametrize(
    ("system", "assets", "payroll"), [("psers", 49_960, 13_660), ("sers", 26_780, 6_640)]
)
def test_millimans_table_of_returns_under_the_bill(system, assets, payroll):
    with (ROOT / "tests" / "published" / "hb778_return_shocks.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    returns = ",".join(f"{row[f'{system}_return_pct']}%" for row in rows)
    settings = (f"opening.market_assets={assets}", f"payroll={payroll}", "payroll_growth=0%")
    shocks = profile(f"{system}/hb778", f"--returns={returns}", *(f"--set={each}" for each in settings))[
        "shocks"
    ]
    published = [float(row[f"{system}_rate_change_pct"]) for row in rows]
    assert len(published) == 10
    assert [100 * shock["rate_change"] for shock in shocks] == pytest.approx(published, abs=0.02)


def test_act_120_pays_no_principal_for_13_years():
    assert profile("psers/act120", "--plan", "psers-2016")["years_of_negative_amortization"] == 13


def test_a_ten_year_mortgage(tmp_path):
    policy = """
extends: fund
parameters: {lag_months: 0}
use:
  layers: {module: amortization/layered, years: 10}
rules:
  pension_rate: employer_normal_cost_rate + layers.rate
"""
    path = write(tmp_path, "ten.yaml", policy)
    found = profile(path, "--plan", CITY, "--set", "cash_timing=1", "--returns", "-13%")
    (shock,) = found["shocks"]
    payment = 160 * 0.07 / (1 - 1.07**-10)
    assert shock["loss"] == pytest.approx(160)
    assert shock["rate_change"] == shock["peak_rate_change"] == pytest.approx(payment / (250 * 1.03))
    # After five payments 58% of such a loan is owed, and after six 48%.
    assert (found["years_to_pay_half"], found["years_to_pay"]) == (6, 10)
    assert (found["years_of_growth"], found["years_of_negative_amortization"]) == (0, 0)


def test_the_largest_rise_is_the_collar():
    (shock,) = profile("psers/act120", "--returns=-40%")["shocks"]
    assert shock["largest_rise"] == pytest.approx(0.045)


def test_a_surplus_that_is_merely_smaller_is_not_an_unpaid_loss():
    assert 24 <= profile("psers/act120")["years_to_pay"] <= 45


def test_interest_alone_never_pays_a_loss():
    printed = command("profile", "baselines/tread_water").stdout
    assert "99% is paid after never" in " ".join(printed.split())
    (row,) = csv.DictReader(
        command("profile", "baselines/tread_water", "--returns=0%", "--format=csv").stdout.split()
    )
    assert row["years_to_pay"] == "inf"


def test_a_biennial_policy_responds_at_its_next_rate_setting():
    found = profile("oregon/collar", "--returns=-10%")
    assert found["response_year"] == 2023
    assert found["shocks"][0]["rate_change"] > 0


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["collars/collar"], "it must extend 'fund'"),
        (["psers/act120", "--returns=0%,-26.5"], "-26.5% was probably meant"),
        (["psers/act120", "--returns=5%,"], "a return is missing"),
    ],
)
def test_bad_input_is_refused(arguments, said):
    refused = command("profile", *arguments)
    assert (refused.returncode, said in refused.stderr) == (2, True)
