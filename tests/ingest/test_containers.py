"""Folders, archives, other formats, and tables that are joined by their keys."""

import bz2
import gzip
import io
import json
import lzma
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest

from committeenet.ingest.ballots import read_ballots
from committeenet.ingest.limits import LIMITS
from committeenet.ingest.votes import read_votes

VOTES = pd.DataFrame(
    [
        (item, name, word)
        for item, own in enumerate(["yyn", "nyn", "yny"], 1)
        for name, word in zip(["Ash", "Elm", "Fir"], own, strict=True)
    ],
    columns=["item", "member", "vote"],
)
TEXT = VOTES.to_csv(index=False)


def words(ballots):
    return "".join("ny"[vote] for vote in ballots["vote"])


def test_files_are_stacked_by_their_headings(tmp_path, saved, refusal):
    for item, own in VOTES.groupby("item"):
        saved(own.iloc[:, :: (-1) ** item].to_csv(index=False), f"vote{item + 8}.csv")
    saved("Read me", "README.txt")
    assert words(read_ballots(tmp_path)) == "yynnynyny"
    assert words(read_ballots(tmp_path / "vote1*.csv")) == "nynyny"
    assert "no such file" in refusal(read_ballots, tmp_path / "none*.csv")
    saved("item,member,vote\n4,Ash,y\n4,Elm,perhaps\n", "vote12.csv")
    assert "row 3 of vote12.csv, under 'vote'" in refusal(read_ballots, tmp_path)


def test_a_file_is_an_item_if_no_column_is(tmp_path, saved):
    for item, own in VOTES.groupby("item"):
        saved(own[["member", "vote"]].to_csv(index=False), f"{item + 8}.csv")
    assert list(read_ballots(tmp_path)["item"].unique()) == ["9.csv", "10.csv", "11.csv"]


def test_files_with_other_members_are_not_left_out_on_a_guess(tmp_path, saved, refusal):
    saved("item,Ash,Elm\n1,y,n\n2,n,n\n", "spring.csv")
    saved("item,Ash,Fir\n3,y,y\n4,n,y\n", "autumn.csv")
    assert "each may hold votes" in refusal(read_ballots, tmp_path)
    assert words(read_ballots(tmp_path, sheet="*")) == "ynnnyyny"


def test_a_column_for_each_answer(saved, refusal):
    text = "Name,ja,nein,Enthaltung\nAsh,1,0,0\nElm,0,1,0\nFir,0,0,1\nOak,0,0,0\n"
    ballots = read_ballots(saved(text))
    assert (words(ballots), list(ballots.attrs["absences"])) == ("yn", ["Fir", "Oak"])
    both = saved(text.replace("0,1,0", "1,1,0"))
    assert "row 3: several answers" in refusal(read_ballots, both, vote_column=["ja", "nein"])


def test_json_with_the_votes_inside_each_item(saved):
    items = [
        {"item": item, "votes": own[["member", "vote"]].to_dict("records")}
        for item, own in VOTES.groupby("item")
    ]
    lines = VOTES.to_json(orient="records", lines=True)
    for text in (json.dumps({"status": "ok", "results": items}), lines):
        assert words(read_ballots(saved(text))) == "yynnynyny"


def test_r_files_keep_their_dates_and_the_names_of_a_matrix(repository):
    """tests/reference/votes.R wrote this file."""
    pytest.importorskip("rdata")
    path = repository / "tests/reference/votes.rda"
    long, wide = (read_ballots(path, sheet=name) for name in ("long", "wide"))
    assert words(long) == words(wide) == "yynnynyny"
    assert list(wide["member"][:3]) == list(long["member"][:3]) == ["Ash", "Élm", "Ölund"]
    assert long["date"].iloc[-1] == pd.Timestamp("2021-01-16")


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_a_packed_file_inside_a_zip(tmp_path, packer):
    with zipfile.ZipFile(tmp_path / "votes.zip", "w") as archive:
        archive.writestr("votes.csv.gz", packer.compress(TEXT.encode()))
    assert words(read_ballots(tmp_path / "votes.zip")) == "yynnynyny"


def test_a_full_width_number_keeps_its_place_among_the_items(saved):
    assert words(read_ballots(saved(TEXT.replace("\n1,", "\n\uff11,")))) == "yynnynyny"


def test_a_missing_extra_is_named(saved, refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "fastparquet", None)
    assert "pip install 'committeenet[parquet]'" in refusal(read_ballots, saved(b"PAR1\x15"))


@pytest.mark.parametrize("content", [b"\x1f\x8b\x08", b"PAR1\x15", b"RDX3\nX\n", b'[{"a": 1'])
def test_a_damaged_container(saved, refusal, content):
    assert "file.csv: " in refusal(read_ballots, saved(content))


def test_the_limit_holds_after_unpacking(saved, refusal, monkeypatch):
    monkeypatch.setitem(LIMITS, "bytes", 5000)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in ("a.csv", "b.csv"):
            archive.writestr(name, TEXT * 40)
    for content in (gzip.compress(TEXT.encode() * 80), packed.getvalue()):
        assert len(content) < 5000
        assert "bytes are more than the limit" in refusal(read_ballots, saved(content))


def test_people_and_items_are_joined_by_their_keys(tmp_path, saved, refusal):
    ids = VOTES["member"].map({"Ash": 7, "Elm": 8, "Fir": 9})
    saved(VOTES.assign(person_id=ids).drop(columns="member").to_csv(index=False), "votes.csv")
    saved("id,name,party\n7,Ash,Red\n8,Elm,Red\n9,Fir,Blue\n", "people.csv")
    saved("item,date,yes\n1,2021-01-14,2\n2,2021-01-15,1\n3,2021-01-16,3\n", "items.csv")
    ballots = read_ballots(tmp_path)
    assert (words(ballots), ballots["date"].nunique()) == ("yynnynyny", 3)
    assert ballots.attrs["members"]["party"] == ["Red", "Red", "Blue"]
    assert "miss 1 count of 3 under 'yes': '3' has 2 and not 3" in ballots.attrs["notes"][-1]
    assert words(read_ballots(tmp_path, where={"party": "Blue"})) == "nny"
    assert set(read_ballots(tmp_path, join={})["member"]) == {"7", "8", "9"}
    saved("id,name\n7,Ash\n7,Elm\n", "people.csv")
    join = {"people.csv": ["person_id", "id"]}
    assert "people.csv, row 3: the key '7' stands in row 2" in refusal(
        read_ballots, tmp_path, join=join
    )


def test_votes_on_a_second_sheet_take_their_dates_from_the_first(workbook):
    days = [["Key", "Date", "Previous rate", "New rate"]]
    days += [[f"M{i}", f"2021-0{i}-14", 3 + i / 4, 3.25 + i / 4] for i in (1, 2, 3)]
    rows = [
        [f"M{i}", name, "hold" if name == "C" else "raise"] for i in (1, 2, 3) for name in "ABC"
    ]
    votes = read_votes(workbook({"Decisions": days, "Votes": [["Key", "Member", "Vote"], *rows]}))
    assert list(votes["preferred_rate"]) == [3.5, 3.5, 3.25, 3.75, 3.75, 3.5, 4, 4, 3.75]


def test_a_matrix_of_votes_beats_the_dated_table_of_its_items(workbook):
    cells = np.random.default_rng(0).integers(0, 2, (5, 30))
    items = [["date", "result", "yeas"], *([f"2020-01-{i + 1:02}", "Agreed", 3] for i in range(30))]
    matrix = [[name, *own] for name, own in zip("ABCDE", cells.tolist(), strict=True)]
    path = workbook(
        {"vote.data": items, "votes": [["name", *(f"V{i}" for i in range(30))], *matrix]}
    )
    assert list(read_ballots(path)["vote"]) == cells.T.ravel().tolist()
