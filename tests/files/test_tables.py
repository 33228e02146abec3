"""Tables and scenarios as spreadsheets and generators save them."""

import csv
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

from rules_engine import InputError

ROWS = "old,1100.5,3.5%\nnew,-20,0%\n"
HEADER = "source,balance,pay_growth\n"
TABLES = {
    "semicolons and decimal commas": "source;balance;pay_growth\nold;1.100,5;3,5%\nnew;-20;0\n",
    "semicolons and points": (HEADER + ROWS).replace(",", ";"),
    "declared separator": "sep=|\n" + (HEADER + ROWS).replace(",", "|"),
    "tabs": "source\tbalance\tpay_growth\nold\t$1,100.50\t3.5%\nnew\t(20)\t0\n",
    "utf-16": (HEADER + ROWS).replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "titles": "Exhibit 4, Bases, All pools\nAs of June 30, 2024\n\n" + HEADER + ROWS,
    "title padded by a spreadsheet": "Bases,,\nValuation year:,2024,\n,,\n" + HEADER + ROWS + ",,\n,,\n",
    "heading over a group of columns": ",Amortization,Assumed\n" + HEADER + ROWS,
    "footnotes": HEADER
    + ROWS
    + "* Rounded, in millions\n\nSource: valuation report, 2024\nAll amounts rounded\n",
    "blank rows and a repeated header": HEADER + ROWS.replace("\nnew", f"\n\n{HEADER}new"),
    "total": HEADER + ROWS + 'Total,"1,081",\n',
    "headings in words": ' Source , Balance ($) ,"Pay\nGrowth"\n' + ROWS.replace(",", " , "),
    "percent in the heading": "source,balance,Pay Growth (%)\n" + ROWS.replace("%", ""),
    "row of units": HEADER + ",$,%\n" + ROWS.replace("%", ""),
    "pandas row numbers": ",source,balance,pay_growth\n0,old,1100.5,0.035\n1,new,-20,0\n",
    "trailing commas": (HEADER + ROWS).replace("\n", ",\n"),
}


def numbers(facts):
    return [
        {name: cell.text if cell.number is None else cell.number for name, cell in row.items()}
        for row in facts.tables["layers"].rows
    ]


CLEAN = [
    {"source": "old", "balance": 1100.5, "pay_growth": 0.035},
    {"source": "new", "balance": -20, "pay_growth": 0},
]


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_a_table_reads_as_the_clean_one(table, write, plan):
    write("layers.csv", table)
    assert numbers(plan("tables: {layers: layers.csv}")) == CLEAN


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("name,kind\nState Police,closed\nb,open\n", ["State Police", "b"]),
        ("name\na\nb\n", ["a", "b"]),
        ("name,balance\na,n/a\nb,5\n", ["a", "b"]),
        ("name,balance\na,5\nb\n\nState Police,\nc,1\n", ["a", "b", "State Police", "c"]),
        ("name,year\nChange in the discount rate,2019\nb,2020\n", ["Change in the discount rate", "b"]),
        ("name,balance\n#1,5\n2019,2000\n", ["#1", "2019"]),
        ("name,balance\nTotal,5\n", ["Total"]),
    ],
)
def test_no_row_of_data_is_taken_for_a_header_or_a_note(table, names, write, plan):
    write("layers.csv", table)
    assert [row["name"].text for row in plan("tables: {layers: layers.csv}").tables["layers"].rows] == names


def workbook(path, sheets, percent=None):
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                for j, value in enumerate(row):
                    style = book.add_format({"num_format": "0.0%"}) if j == percent else None
                    formula, saved = value if isinstance(value, tuple) else (None, None)
                    if formula:
                        sheet.write_formula(i + 2, j + 1, formula, style, saved)
                    else:
                        sheet.write(i + 2, j + 1, value, style)


def layers(balance):
    return [["Bases"], ["Source", "Balance", "Pay growth (%)"], ["old", balance, 0.035], ["new", -20, 0]]


def test_a_workbook_with_percent_cells_and_saved_formulas(tmp_path, plan):
    sheets = {"Cover": [["Valuation report"]], "Bases": layers(("=1000+100.5", 1100.5))}
    workbook(tmp_path / "book.xlsx", sheets, percent=2)
    assert numbers(plan("tables: {layers: book.xlsx}")) == CLEAN


def test_a_workbook_with_two_tables_needs_its_sheet_named(tmp_path, plan):
    workbook(tmp_path / "book.xlsx", {"Draft": layers(1), "Final": layers(1100.5)}, percent=2)
    assert numbers(plan("tables: {layers: {file: book.xlsx, sheet: final}}")) == CLEAN
    with pytest.raises(InputError, match="more than one sheet: Draft, Final"):
        plan("tables: {layers: book.xlsx}")
    with pytest.raises(InputError, match="did you mean 'Final'"):
        plan("tables: {layers: {file: book.xlsx, sheet: Finale}}")


def test_known_values_from_a_file(write, policy, plan):
    write("known.csv", "Year,Payroll,Notes\n2026,300,raise\n2023,90,\n2025,,\n")
    rules = policy("rules:\n  payroll: prev(payroll) + 10\n")
    result = rules.project(plan("known: known.csv"), years=4, outputs=["payroll"])
    assert list(result["payroll"]) == [100, 110, 300, 310]


@pytest.fixture
def run_scenario(write, command):
    write("policy.yaml", "inputs:\n  investment_return: {unit: rate, default: 7%}\n")
    write("plan.yaml", "valuation_date: 2024-06-30")
    fixed = ["--plan", "plan.yaml", "--years", 3, "--show", "investment_return", "--format", "csv"]
    return lambda scenario: command("run", "policy.yaml", *fixed, "--scenario", scenario)


def returns(ran):
    assert ran.code == 0, ran.err
    return [float(row["investment_return"]) for row in csv.DictReader(io.StringIO(ran.out))]


ONE_PATH = {
    "long.csv": "year,investment_return\n2025,-25%\n2026,12%\n",
    "messy.csv": "A crash\n\nInvestment Return;Year;Notes\n0,12;2026;rebound\n(25,0%);2025;\n\n* invented\n",
    "blank.tsv": "year\tinvestment_return\n2024\t\n2025\t−25%\n2026.0\t1200bp\n",
    "across.csv": "year,2025,2026\nInvestment Return,-25%,12%\n",
    "unlabelled.csv": "2026,2025\n.12,-.25\n",
    "counted.csv": "year,investment_return\n1,7%\n2,-25%\n3,12%\n",
    "by_name.yaml": "title: A crash\ninvestment_return: {2026: 12%, 2025: -25%}\n",
}


@pytest.mark.parametrize("name", ONE_PATH)
def test_one_path(name, write, run_scenario):
    assert returns(run_scenario(write(name, ONE_PATH[name]))) == [0.07, -0.25, 0.12]


TWO_PATHS = {
    "long": "scenario,year,investment_return\na,2026,12%\nb,2025,1%\na,2025,-25%\n",
    "wide": "scenario,2025,2026\na,-25%,12%\nb,1%,\n",
    "wide with no labels": "2025,2026\n-0.25,0.12\n0.01,0.07\n",
    "counted from 1": "Trial,Year 1,Year 2,Year 3\n1,7%,-25%,12%\n2,7%,1%,7%\n",
    "from pandas": ",0,1,2\n0,.07,-.25,.12\n1,.07,.01,.07\n",
    "from R": '"","V1","V2","V3"\n"1",.07,-.25,.12\n"2",.07,.01,.07\n',
    "a column for each path": "year,Path 1,Path 2\n2025,-25%,1%\n2026,12%,7%\n",
}


@pytest.mark.parametrize("table", TWO_PATHS.values(), ids=TWO_PATHS)
def test_two_paths(table, write, run_scenario):
    assert returns(run_scenario(write("paths.csv", table))) == [0.07, -0.25, 0.12, 0.07, 0.01, 0.07]


def test_a_percent_cell_above_100_is_meant(tmp_path, run_scenario):
    workbook(tmp_path / "s.xlsx", {"S": [["Year", "Investment Return"], [2025, 1.5]]}, percent=1)
    assert returns(run_scenario("s.xlsx")) == [0.07, 1.5, 0.07]


def test_a_label_merged_over_its_rows(tmp_path, run_scenario):
    book = openpyxl.Workbook()
    for row in (["scenario", "year", "investment_return"], ["a", 2025, -0.25], [None, 2026, 0.12]):
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save(tmp_path / "s.xlsx")
    assert returns(run_scenario("s.xlsx")) == [0.07, -0.25, 0.12]


@pytest.mark.parametrize(
    ("cell", "said"), [(("=1/0", "#DIV/0!"), "shows an error"), (("=1/10", 0), "no saved value")]
)
def test_a_formula_without_a_number_is_not_read_as_blank_or_zero(cell, said, tmp_path, run_scenario):
    workbook(tmp_path / "s.xlsx", {"S": [["year", "investment_return"], [2025, cell]]})
    ran = run_scenario("s.xlsx")
    assert ran.code == 2
    assert said in ran.err
    assert "s.xlsx[S]!C4" in ran.err


def test_a_formula_that_was_never_computed(tmp_path, run_scenario):
    book = openpyxl.Workbook()
    book.active.append(["year", "investment_return"])
    book.active.append([2025, "=1/10"])
    book.save(tmp_path / "s.xlsx")
    assert "no saved value" in run_scenario("s.xlsx").err


def test_a_stray_cell_in_the_far_corner_is_refused_before_room_is_made_for_it(tmp_path, run_scenario):
    with xlsxwriter.Workbook(tmp_path / "s.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "year")
        sheet.write("XFD1048576", 1)
    assert "limit of 25,000,000 cells" in run_scenario("s.xlsx").err


def test_a_workbook_that_unpacks_past_the_limit(tmp_path, run_scenario):
    with zipfile.ZipFile(tmp_path / "s.xlsx", "w") as book:
        book.writestr("xl/workbook.xml", "")
        book.infolist()[0].file_size = 300_000_000
    assert "limit of 250 MB" in run_scenario("s.xlsx").err


@pytest.mark.parametrize("content", [b"PK\x03\x04 cut short", b"\xd0\xcf\x11\xe0 an old workbook"])
def test_a_damaged_or_old_workbook(content, write, run_scenario):
    assert "save it as .xlsx or CSV" in run_scenario(write("s.xlsx", content)).err


def test_limits_on_size(write, plan):
    with pytest.raises(InputError, match="limit of 5 MB"):
        plan("#" * 5_000_001)
    write("layers.csv", "name,balance\n" + "a,1\n" * 20_001)
    with pytest.raises(InputError, match="limit of 20,000"):
        plan("tables: {layers: layers.csv}")
