"""No saving is stated without what it leaves behind, or shifts to others."""

import html
import json
import re

import pytest
from helpers import CITY, write
from in_process import command

BASE = "baselines/layered"
DEAR = "high_rate=year > 2024 and paid_rate > 14%"
PAYROLL = 250 * (1 + 1.03 + 1.03**2 + 1.03**3)  # the sample plan's, over four years


def changed(folder, text):
    return write(folder, "bill.yaml", f"format: 1\ntitle: The bill\nextends: {BASE}\n{text}\n")


def compare(*arguments):
    done = command("compare", BASE, *arguments, "--plan", CITY, "--years", 4)
    assert done.returncode == 0, done.stderr
    return done.stdout


def prose(text):
    return " ".join(text.split())


@pytest.fixture
def finding(tmp_path):
    def read(*arguments):
        compare(*arguments, "--out", tmp_path / "report.html")
        page = (tmp_path / "report.html").read_text(encoding="utf-8")
        return [html.unescape(text) for text in re.findall(r'<(?:h1|p class="lead")>(.*?)</', page)]

    return read


def test_a_cost_moved_to_members_is_shown_beside_the_saving(tmp_path, finding):
    bill = changed(tmp_path, "rules: {member_rate: plan.member_rate + 2%}")
    total = json.loads(compare(bill, "--format=json"))["costs"][0]["total"]
    assert total["cost"] < 0 and total["member_cost"] == pytest.approx(0.02 * PAYROLL)
    assert re.search(rf"^Total .* {0.02 * PAYROLL:.1f}\d?$", compare(bill), re.M)
    assert "A cost moved to them is not saved" in prose(compare(bill, "--simulate", 20))
    assert f"while members pay {0.02 * PAYROLL:.1f} million more" in finding(bill)[0]
    assert "with members paying more" in finding(bill, "--simulate", 400, "--measure", DEAR)[0]
    assert "members do not pay the same" in finding(bill, "baselines/fixed_rate")[0]
    assert "Members" not in compare("baselines/fixed_rate")


def test_members_who_share_losses_are_averaged_over_the_paths(tmp_path):
    rate = "plan.member_rate + if(prev(investment_return, default=0) < 0, 1%, 0%)"
    bill = changed(tmp_path, f"rules: {{member_rate: '{rate}'}}")
    found = json.loads(compare(bill, "--simulate", 200, "--format=json"))
    assert 0.1 < found["costs"][0]["total"]["member_cost"] / (0.01 * (PAYROLL - 250)) < 0.5


def test_the_finding_does_not_call_the_pension_cost_what_employers_pay(tmp_path, finding):
    bill = changed(tmp_path, "rules: {other_rate: 5%}\nuse: {layers: {years: 30}}")
    total = json.loads(compare(bill, "--format=json"))["costs"][0]["total"]
    sentence, more = finding(bill)
    assert f"puts {-total['cost']:.1f} million less into the fund" in sentence
    assert f"employers pay {total['cost'] + 0.05 * PAYROLL:.1f} million more in all" in more


def test_paying_later_is_no_saving(tmp_path, finding):
    sentence, more = finding(changed(tmp_path, "use: {layers: {years: 30}}"))
    assert "million less than" in sentence and "worse funded" in sentence
    assert more.endswith("the cost at 7% is about the same.")


def test_a_higher_discount_rate_does_not_pass_for_better_funding(tmp_path, finding):
    bill = changed(tmp_path, "rules: {discount_rate: plan.discount_rate + 1%}")
    assert re.search(r"Its liability is then [\d.]+ lower", prose(compare(bill)))
    assert "million lower, so the two policies differ in benefits or assumptions" in finding(bill)[1]


@pytest.mark.parametrize("asked", [["run"], ["compare", BASE], ["run", "--simulate", 5]])
def test_a_table_says_what_it_rests_on_and_has_no_trailing_spaces(tmp_path, asked):
    write(tmp_path, "my plan.yaml", CITY.read_text(encoding="utf-8") + "notes: {payroll: Fitted}\n")
    flags = ["baselines/fixed_rate", "--years", 3, "--scenario", "crash", "--set", "share_paid@2025=50%"]
    text = command(*asked, *flags, "--plan", "my plan.yaml", cwd=tmp_path).stdout
    assert "Scenario: Assets lose 25%" in text and "share_paid = 50% in 2025" in text
    assert 'funding-rules list --plan "my plan.yaml"' in prose(text)
    assert [line for line in text.splitlines() if line != line.rstrip()] == []
    assert "inferred" not in command(*asked, *flags, "--plan", CITY).stdout


def test_the_notes_on_a_default_plan_can_be_read_as_told(tmp_path):
    write(tmp_path, "plan.yaml", CITY.read_text(encoding="utf-8") + "notes: {payroll: Fitted}\n")
    for policy, note in [
        (changed(tmp_path, "default_plan: plan.yaml"), "Fitted"),
        ("psers/act120", "Inferred"),
    ]:
        plan = re.search(r"list --plan (\S+)", prose(command("run", policy, "--years", 1).stdout))[1]
        assert note in command("list", "--plan", plan.strip('"')).stdout


def test_list_names_the_stress_tests():
    assert re.search(r"^  crash +Assets lose 25%", command("list").stdout, re.M)
