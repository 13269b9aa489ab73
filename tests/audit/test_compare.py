import shutil
from pathlib import Path

import pytest

from committeenet.audit.compare import compare
from committeenet.audit.expected import update_expected
from committeenet.errors import InputError

HEADER = "member,peer,estimate,identified\n"
TABLE = HEADER + "A,B,0.5,True\nB,A,,False\nB,C,inf,False\n"


@pytest.fixture
def pair(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(first, second, name="w.csv"):
        for folder, text in (("a", first), ("b", second)):
            Path(folder).mkdir(exist_ok=True)
            if text is not None:
                Path(folder, name).write_text(text)
        return Path("a"), Path("b")

    return write


@pytest.mark.parametrize(
    ("old", "new", "difference"),
    [
        ("0.5", "0.5000001", None),
        ("0.5", "5e-1", None),
        ("0.5", "0.501", "member=A, peer=B: estimate: 0.5 against 0.501 (+0.001)"),
        ("0.5", "nan", "member=A, peer=B: estimate: 0.5 against nan (+nan)"),
        ("0.5", "", "member=A, peer=B: estimate: '0.5' against ''"),
        ("inf", "1e300", "member=B, peer=C: estimate: inf against 1e+300 (-inf)"),
        ("True", "False", "member=A, peer=B: identified: 'True' against 'False'"),
        ("B,A,,False\n", "", "member=B, peer=A: only in a"),
        (HEADER, HEADER + "C,A,1,True\n", "member=C, peer=A: only in b"),
    ],
)
def test_one_change_is_one_difference(pair, old, new, difference):
    found = compare(*pair(TABLE, TABLE.replace(old, new))).differences
    assert found == ([f"w.csv: {difference}"] if difference else [])


def test_rows_in_another_order_agree(pair):
    reordered = HEADER + "".join(reversed(TABLE.splitlines(keepends=True)[1:]))
    assert compare(*pair(TABLE, reordered)).differences == []


def test_rows_without_labels_are_matched_by_place(pair):
    found = compare(*pair("draw,x\n0,1\n1,2\n", "draw,x,y\n0,1,0\n1,3,0\n")).differences
    assert found == ["w.csv: column y: only in b", "w.csv: row 2: x: 2 against 3 (+1)"]


@pytest.mark.parametrize(
    ("changed", "count"),
    [("[-1.5000001, 2e-05]", 0), ("[-1.6, 2e-05]", 1), ("[1.5, 2e-05]", 1), ("(-1.5, 2e-05]", 1)],
)
def test_numbers_within_text_have_the_same_tolerance(pair, changed, count):
    table = 'table,cell,set\n1,A,"{}"\n1,B,\n'
    found = compare(*pair(table.format("[-1.5, 2e-05]"), table.format(changed))).differences
    assert [line.partition(": set")[0] for line in found] == ["w.csv: table=1, cell=A"] * count


def test_json_and_lone_files_count_but_provenance_does_not(pair):
    pair('{"cov": [[1, 2]], "ok": true}', '{"cov": [[1, 2.5]], "ok": true}', "fit.json")
    pair('{"commit": "1"}', '{"commit": "2"}', "manifest.json")
    assert compare(*pair(None, TABLE)).differences == [
        "fit.json: /cov/0/1: cov: 2 against 2.5 (+0.5)",
        "w.csv: only in b",
    ]


def test_the_command_takes_tolerances_and_sets_its_status(pair, command):
    pair(TABLE, TABLE.replace("0.5", "0.501"))
    assert command("compare", "a/w.csv", "b/w.csv")[0] == 1
    assert command("compare", "a", "b", "--atol", "0.01")[0] == 0
    assert command("compare", "a", "b", "--rtol", "0.001")[0] == 1
    assert command("compare", "a", "b", "--rtol", "0.003")[0] == 0


def test_expected_values_bring_their_own_tolerances(pair):
    rules = "files: []\ntolerances:\n  - {rows: 'member=A*', columns: estimate, atol: 0.1}\n"
    pair(rules, None, "tolerances.yaml")
    pair(None, TABLE, "intermediate.csv")
    pair(TABLE, None, "absent.csv")
    assert compare(
        *pair(HEADER + "A,B,1,\nB,A,1,\n", HEADER + "A,B,1.05,\nB,A,1.05,\n")
    ).differences == [
        "absent.csv: only in a",
        "w.csv: member=B: estimate: 1 against 1.05 (+0.05)",
    ]


@pytest.mark.parametrize(
    ("first", "second", "message"),
    [("a", "b", "no CSV or JSON"), ("a", "c", "no such file"), ("a/f.png", "b/f.png", "two CSV")],
)
def test_nothing_to_compare_is_an_error(pair, first, second, message):
    pair("", "", "f.png")
    with pytest.raises(InputError, match=message):
        compare(Path(first), Path(second))


@pytest.mark.workflow
def test_expected_values_are_taken_only_from_verified_results(toy):
    expected, results = Path("data/expected"), Path("results")
    expected.mkdir()
    (expected / "tolerances.yaml").write_text("files: [toy/tables/*.csv]\ntolerances: []\n")
    shutil.copy("results/toy/count.csv", expected / "dropped.csv")
    assert update_expected(expected, results) == [Path("toy/tables/total.csv")]
    assert compare(expected, results).differences == []
    Path("results/toy/tables/total.csv").write_text("term,estimate\nsum,0\n")
    with pytest.raises(InputError, match="changed"):
        update_expected(expected, results)
    assert len(compare(expected, results).differences) == 1


@pytest.mark.parametrize(
    ("column", "value", "rounding", "change"),
    [("estimate", -0.0044, 4e-7, 1e-5), ("carry_over", 0.44, 1.3e-5, 3e-4)],
)
def test_a_lead_may_differ_by_rounding_alone_even_in_part_of_a_run(
    pair, column, value, rounding, change
):
    def differences(gap):
        pair(*(f"source,{column}\nall,{own}\n" for own in (value, value + gap)), "leads.csv")
        return compare(Path("a/leads.csv"), Path("b/leads.csv")).differences

    assert differences(rounding)
    Path("b/provenance").mkdir()
    assert not differences(rounding) and differences(change)
