"""Made-up votes in the shapes of councils' and parliaments' own downloads, given to `init`."""

import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from committeenet.cli.main import main
from committeenet.config.load import load_config
from committeenet.errors import InputError
from committeenet.ingest import load
from committeenet.ingest.source import read_source

ITEMS, NAMES = 30, np.array(["Alder", "Birch", "Cedar", "Damson", "Elm", "Fir"])
ITEM, WHO = np.divmod(np.arange(ITEMS * len(NAMES)), len(NAMES))
IS_YES = np.random.default_rng(0).random(len(ITEM)) < 0.7
WORD = np.where(IS_YES, "Yes", "No")
DAY = pd.date_range("2023-01-14", periods=ITEMS, freq="7D").strftime("%Y-%m-%d")[ITEM // 3]


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def long(**columns):
    return pd.DataFrame({"member": NAMES[WHO], "vote": WORD, **columns})


def wide(names=NAMES, cells=WORD, **columns):
    return pd.DataFrame(columns | dict(zip(names, cells.reshape(ITEMS, -1).T, strict=True)))


def texts(pattern, numbers):
    return [pattern.format(number) for number in numbers]


def init(capsys):
    """Return the votes after one more command at most, and what was printed last."""
    if main(["init", "study", "--votes", "votes.csv"]):
        assert main(shlex.split(capsys.readouterr().err.splitlines()[-1])[1:]) == 0
    settings = load_config("study/config.yaml").model_dump(mode="json")["votes"]
    votes = read_source(settings | {"path": "votes.csv"})
    assert not votes.attrs["inferred"]
    return votes, capsys.readouterr().out


SHAPES = {
    "the time of day tells items apart": long(
        **{"Agenda Item #": ITEM // 3, "Date/Time": DAY + texts(" 1{}:15 AM", ITEM % 3)}
    ),
    "no one column tells items apart": long(
        bill=ITEM // 6, stage=texts("Stage {}", ITEM % 2), mover=texts("Seat {}", ITEM % 3)
    ),
    "one item was voted on twice": long(bill=np.maximum(ITEM, 1), paper=texts("P{}", ITEM)),
    "some items lack a number": long(
        resolution=np.where(ITEM % 5, ITEM.astype(str), ""), document=texts("S/{}", ITEM)
    ),
    "some rows lack a number": wide(
        Title_text=texts("Plan {}", range(ITEMS)), voteId=["", *range(1, ITEMS)]
    ),
    "items are listed under each theme": pd.concat(
        [
            long(rollcall_id=ITEM, held=DAY, theme=np.where(ITEM < 9, "Tax", "Roads")),
            long(rollcall_id=ITEM, held=DAY, theme="Trade")[ITEM < 4],
        ]
    ).rename(columns={"vote": "vote_cast"}),
    "codes and flags under strange headings": pd.DataFrame(
        {
            "voting_id": 4600 + ITEM,
            "congressman_id": 900 + WHO,
            "vote_type": IS_YES * 1,
            "on_time": (ITEM + WHO) % 2,
            "period": 2024,
        }
    ),
    "a party is no member": pd.DataFrame(
        {"sag": 90 + ITEM, "parti": texts("Liste {}", WHO % 2), "aktor": 10 + WHO, "vote": WORD}
    ),
    "members are numbered too": wide(
        texts("justice_{}", range(6)), IS_YES * 1, id=texts("1946-{:03}", range(ITEMS))
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_one_more_command_at_most_reads_every_vote_once(capsys, shape):
    SHAPES[shape].to_csv("votes.csv", index=False)
    votes = init(capsys)[0].pivot(index="item", columns="member", values="vote")
    assert sorted(votes.to_numpy().tolist()) == sorted(IS_YES.reshape(ITEMS, -1).tolist())


@pytest.mark.parametrize("separator", [" ", "\t"])
def test_a_table_that_r_wrote_has_no_heading_for_its_row_names(capsys, separator):
    rows = [[f'"{i + 1}"', *map(str, own * 1)] for i, own in enumerate(IS_YES.reshape(ITEMS, -1))]
    lines = map(separator.join, [texts('"Dr {}"', NAMES), *rows])
    Path("votes.csv").write_text("\n".join(lines) + "\n")
    votes = init(capsys)[0]
    assert list(votes["vote"]) == list(IS_YES) and votes["member"][0] == "Dr Alder"


def test_a_date_in_parts_is_written_down(capsys):
    rates = 4 + np.arange(ITEMS).repeat(6) % 4 / 4 + IS_YES / 4
    months = np.arange(ITEMS)
    wide(cells=rates, year=2020 + months // 12, month=months % 12 + 1).to_csv(
        "votes.csv", index=False
    )
    votes = init(capsys)[0]
    assert load_config("study/config.yaml").votes.date_column == ["year", "month"]
    assert votes["date"].max() == pd.Timestamp("2022-06-01")
    assert list(votes["preferred_rate"]) == list(rates)


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (wide(texts("aid-to-{}", "abcdef")), "if they are the items, set `layout`"),
        (wide(), None),
        (long(item=ITEM, mandate_id=WHO + 9 * (WHO == 2) * (ITEM > 9)), "values for 'Cedar'"),
        (long(item=ITEM, mandate_id=WHO), None),
    ],
)
def test_what_may_be_misread_is_pointed_out(capsys, table, warning):
    table.to_csv("votes.csv", index=False)
    printed = init(capsys)[1]
    assert warning in printed if warning else "WARNING" not in printed


@pytest.mark.parametrize(
    ("table", "has_header", "cause"),
    [
        (
            long(day=DAY, plan=texts("Plan {}", ITEM)).replace({"Yes": "Pro", "No": "Proti"}),
            False,
            "add a row of headings",
        ),
        (
            pd.DataFrame(
                {"uf": np.where(ITEM < 9, "ac", "al"), "town": ITEM, "list": WHO, "n": ITEM * WHO}
            ),
            True,
            "found no column of members",
        ),
    ],
)
def test_no_command_is_offered_that_would_read_nonsense(capsys, table, has_header, cause):
    table.to_csv("votes.csv", index=False, header=has_header)
    assert main(["init", "study", "--votes", "votes.csv"]) == 1
    printed = capsys.readouterr().err
    assert cause in printed and "committeenet init" not in printed


@pytest.mark.parametrize(
    ("columns", "is_numbered_within"),
    [
        ({"item": ITEM % 10}, True),
        ({"item": ITEM % 5, "paper_id": 700 + ITEM}, False),
    ],
)
def test_the_account_says_only_how_the_items_were_in_fact_named(
    capsys, columns, is_numbered_within
):
    long(session=ITEM // 10, **columns).to_csv("votes.csv", index=False)
    votes, printed = init(capsys)
    assert votes["item"].nunique() == ITEMS
    assert ("numbered within each" in printed) == is_numbered_within


def test_the_trials_of_one_command_open_the_file_once(capsys, monkeypatch):
    opened, contents = [], load.file_contents
    monkeypatch.setattr(load, "file_contents", lambda path: opened.append(path) or contents(path))
    long(item=ITEM, vote=np.where(IS_YES, "Q", "Z")).to_csv("votes.csv", index=False)
    assert main(["init", "study", "--votes", "votes.csv"]) == 1
    assert "This command reads" in capsys.readouterr().err
    assert len(opened) == 1


def test_a_column_with_too_many_entries_for_members_is_not_tried():
    rows = np.arange(2400)
    posts = {"date": DAY[rows % 100], "remark": texts("Post {}", rows), "from": NAMES[rows % 6]}
    pd.DataFrame(posts | {"likes": rows % 7}).to_csv("votes.csv", index=False)
    with pytest.raises(InputError) as refusal:
        read_source({"path": "votes.csv"})
    assert set(refusal.value.answers["member_column"]) == {"from", "likes"}
