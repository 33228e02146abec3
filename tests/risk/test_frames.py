import sys

import pytest
from helpers import CITY, COLLAR, write

from rules_engine import InputError, load_policy

CLASSES = """
format: 1
inputs: {scale: {default: 1}}
tables:
  classes:
    columns: {class: {unit: text}, pay: {unit: money}}
    rows: [{class: <b>General, pay: 300}, {class: Police, pay: 100}]
    rules: {cost: pay * scale}
rules:
  large: sum(classes.cost) > 500
  size: if(large, "large", "small")
"""


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_row_for_each_scenario_and_year(tmp_path, library):
    pytest.importorskip(library)
    policy = load_policy(write(tmp_path, "classes.yaml", CLASSES))
    result = policy.project(
        years=2, inputs={"scale": [[1, 2], [3, 1]]}, outputs=["classes.cost", "large", "size"]
    )
    frame = getattr(result, f"to_{library}")()
    assert {name: frame[name].to_list() for name in frame.columns} == {
        "scenario": [1, 1, 2, 2],
        "year": [1, 2, 1, 2],
        "classes.cost[<b>General]": [300, 600, 900, 300],
        "classes.cost[Police]": [100, 200, 300, 100],
        "large": [False, True, True, False],
        "size": ["small", "large", "large", "small"],
    }
    assert "&lt;b&gt;General" in result._repr_html_() and "median of 2 scenarios" in repr(result)


def test_a_result_shows_its_figures_and_needs_no_data_frame_library(monkeypatch):
    result = load_policy(COLLAR).project(CITY, 100, outputs=["paid_rate"])
    assert repr(result).splitlines()[2].split() == ["2024", "15.00%"] and len(repr(result).splitlines()) < 30
    monkeypatch.setitem(sys.modules, "polars", None)
    with pytest.raises(InputError, match="pip install polars"):
        result.to_polars()
