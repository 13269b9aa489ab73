import re

import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pandas.testing import assert_frame_equal

from committeenet.config.sources import VotesSource
from committeenet.errors import InputError
from committeenet.ingest.ballots import read_ballots
from committeenet.ingest.source import read_source
from committeenet.ingest.votes import read_votes

DAYS = {"M1": "2021-01-14", "M2": "2021-01-14", "M10": "2021-02-18", "M11": "2021-03-18"}
VOTES = {"Alder": "1011", "Birch": "11-0", "Cedar": "0010"}
WIDE = "item,Alder,Birch,Cedar\nM1,yes,yes,no\nM2,no,yes,no\nM10,yes,absent,yes\nM11,yes,no,no\n"


def long_table(words=("yes", "no", "absent")):
    spelled = dict(zip("10-", words, strict=True))
    rows = [
        (item, day, member, spelled[votes[i]])
        for i, (item, day) in enumerate(DAYS.items())
        for member, votes in VOTES.items()
    ]
    return pd.DataFrame(rows, columns=["item", "date", "member", "vote"])


def expected(dated=True):
    table = long_table((1, 0, None)).dropna(ignore_index=True).astype({"vote": int})
    table = table if dated else table.assign(date=pd.NaT)
    return table.astype({"date": "datetime64[us]"})


def pattern(ballots):
    """Each member's votes in the order of the items, whatever those are called."""
    wide = ballots.pivot(index="item", columns="member", values="vote").loc[ballots.item.unique()]
    return {
        name: "".join(f"{v:.0f}" for v in own).replace("nan", "-") for name, own in wide.items()
    }


@pytest.mark.parametrize("layout", ["long", "members_across", "members_down"])
@pytest.mark.parametrize("dated", [True, False])
@pytest.mark.parametrize(
    "words",
    [("Yea", "Nay", "Not Voting"), ("1E+00", "0.0", "abstain"), ("Content", "Not-Content", "NV")],
)
def test_layouts_and_words(saved, layout, dated, words):
    table = long_table(words)
    keys = ["item", "date"] if dated else ["item"]
    if layout == "long":
        table = table[[*keys, "member", "vote"]].sort_values("member")
    else:
        table = table.pivot_table("vote", keys, "member", aggfunc="first", sort=False).reset_index()
    content = table.to_csv(index=False)
    if layout == "members_down":
        content = table.T.to_csv(header=False)
    ballots = read_ballots(saved(content))
    assert_frame_equal(ballots, expected(dated))
    assert ballots.attrs["absences"] == {"Birch": ["M10"]}


@pytest.mark.parametrize(
    "content",
    [
        "Alder,Birch,Cedar\n1,1,0\n0,1,0\n1,,1\n1,0,0",
        ",Alder,Birch,Cedar\n0,1,1,0\n1,0,1,0\n2,1,NA,1\n3,1,0,0",
        "date,Alder,Birch,Cedar\n2021-03-18,1,-1,-1\n2021-01-14,1,1,-1\n2021-01-14,-1,1,-1\n2021-02-18,1,,1",
        "Council votes\n\nTitle,Alder,Birch,Cedar,Ayes,Passed\nParty,Red,Red,Blue,,\n"
        "Parks,aye,aye,no,2,yes\n"
        "Total budget,no,aye,no,1,no\nRate decision,aye,-,aye,2,yes\n"
        "Bins,aye,no,no,1,no\nTotal,3,2,1,,\nSource: clerk",
        "name,party,V1,V2,V3,V4,Total\nAlder,Red,y,n,y,y,3\nBirch,Red,y,y,,n,2\nCedar,Blue,n,n,y,n,1\nResult,,y,n,y,n,",
        ",1,2,3,4\nAlder,+,-,+,+\nBirch,+,+,,-\nCedar,-,-,+,-",
        "member,2021-01-14,2021-01-14,2021-02-18,2021-03-18\nAlder,1,0,1,1\nBirch,1,1,,0\nCedar,0,0,1,0",
        "member,V1,V2,V3,V4\nAlder,1,0,1,1\nBirch,1,1,,0\nCedar,0,0,1,0\n\nWon\nAlder,1,1,1,0\nBirch,1,0,,1",
        "date,item,Alder,Birch,Cedar\n2021-01-14,1,1,1,0\n2021-01-14,2,0,1,0\n2021-02-18,1,1,,1\n2021-02-18,2,1,0,0",
        "item,Alder,Birch,Cedar\n11,TRUE,FALSE,FALSE\n10,TRUE,,TRUE\n2,FALSE,TRUE,FALSE\n1,TRUE,TRUE,FALSE",
    ],
    ids=[
        *("no items", "row numbers", "two a day, unsorted", "titles and tallies", "parties"),
        *("signs", "dates across", "a second block", "numbers start again", "newest first"),
    ],
)
def test_what_stands_around_the_votes(saved, content):
    assert pattern(read_ballots(saved(content))) == VOTES


def test_an_error_names_the_column_that_tells_the_items_apart(saved, refusal):
    path = saved(long_table().rename(columns={"item": "affaire"}).to_csv(index=False))
    assert refusal(read_ballots, path).endswith("set `item_column` to 'affaire'")
    assert_frame_equal(read_ballots(path, item_column="affaire"), expected())


def test_headings_can_be_named(saved, refusal):
    path = saved(long_table().to_csv(index=False, header=["what", "when", "who", "how"]))
    assert "`member_column`" in refusal(read_ballots, path)
    names = {"item": "what", "date": "when", "member": "who", "vote": "how"}
    options = {f"{role}_column": name for role, name in names.items()}
    assert_frame_equal(read_ballots(path, **options), expected())


def test_names_on_both_sides_need_the_layout(saved, refusal):
    path = saved(",parks,bins\nAlder,yes,no\nBirch,no,no")
    assert "`layout`" in refusal(read_ballots, path)
    assert pattern(read_ballots(path, layout="members_down")) == {"Alder": "10", "Birch": "00"}


@pytest.mark.parametrize("codes", [(1, 6, 9), (1, -1, 0), (2, 1, 0), ("J", "X", "E")])
def test_codes_need_labels(saved, refusal, codes):
    path = saved(long_table(codes).to_csv(index=False))
    assert "`labels`" in refusal(read_ballots, path)
    labels = dict(zip(codes, [True, False, "absent"], strict=True)) | {"other": "abstain"}
    ballots = read_ballots(path, labels=labels)
    assert_frame_equal(ballots, expected())
    assert "'other', which no vote matches" in ballots.attrs["notes"][0]


def test_a_label_for_no_leaves_zero_in_doubt(saved, refusal):
    path = saved(long_table((1, 2, 0)).to_csv(index=False))
    assert "row 9, column D: Birch's vote '0'" in refusal(read_ballots, path, labels={2: "no"})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("M2,2021-01-14,Cedar", "M2,2021-01-14,Birch", "row 7: duplicate vote by Birch on 'M2'"),
        ("M2,2021-01-14,Cedar", "M2,2021-01-15,Cedar", "row 7: 'M2' has another date in row 5"),
        ("M2,2021-01-14,Cedar", "#REF!,2021-01-14,Cedar", "row 7: the item is missing"),
        ("M2,2021-01-14,Cedar", ",2021-01-14,Cedar", "row 7: the item is missing"),
        ("M2,2021-01-14,Cedar", "M2,soon,Cedar", "row 7, column B: 'soon' is not a date"),
        ("Birch,absent", "Birch,yse", "row 9, column D: Birch's vote 'yse'"),
    ],
)
def test_a_slip_is_reported_by_its_row(saved, refusal, old, new, message):
    path = saved(long_table().to_csv(index=False).replace(old, new))
    assert message in refusal(read_ballots, path)


def test_a_member_with_a_word_of_their_own_is_not_dropped(saved, refusal):
    rows = [f"M{i},yes,no,{'yes' if i < 2 else 'ill'}" for i in range(8)]
    assert "C's vote 'ill' (6 cells)" in refusal(
        read_ballots, saved("\n".join(["item,A,B,C", *rows]))
    )


def test_voteview(saved):
    casts = [
        (1, 1, 10, 1),
        (1, 1, 20, 5),
        (1, 2, 10, 9),
        (1, 2, 20, 3),
        (2, 1, 10, 6),
        (2, 1, 20, 0),
    ]
    rows = [f"{congress},Senate,{roll},{who}.0,{code}.0,99" for congress, roll, who, code in casts]
    path = saved("\n".join(["congress,chamber,rollnumber,icpsr,cast_code,prob", *rows]))
    roster = saved(
        'congress,icpsr,bioname\n1,10,"ALDER, A"\n1,20,Birch\n2,10,"ALDER, A"', "who.csv"
    )
    ballots = read_ballots(path, roster=roster)
    assert pattern(ballots) == {"ALDER, A": "1-0", "Birch": "01-"}
    assert ballots.attrs["absences"] == {"ALDER, A": ["1 2"]}
    ballots = read_ballots(path, where={"congress": 1}, rename={20: "B"}, ignore=[10])
    assert pattern(ballots) == {"B": "01"}


def test_the_supreme_court_database(saved):
    path = saved(
        "caseId,docketId,voteId,dateDecision,term,chief,caseName,dateArgument,majVotes,"
        "justice,justiceName,vote,opinion,direction,majority\n"
        "1946-001,1946-001-01,a,11/18/1946,1946,Alder,A v. B,1/9/1946,1,86,AAlder,2,1,2,1\n"
        "1946-001,1946-001-01,b,11/18/1946,1946,Alder,A v. B,1/9/1946,1,84,BBirch,1,2,1,2\n"
        "1946-002,1946-002-01,c,11/18/1946,1946,Alder,C v. D,1/9/1946,1,86,AAlder,3,2,2,2\n"
        "1946-002,1946-002-01,d,11/18/1946,1946,Alder,C v. D,1/9/1946,1,84,BBirch,,,,\n"
    )
    ballots = read_ballots(path)
    assert pattern(ballots) == {"AAlder": "11", "BBirch": "0-"}
    assert ballots.attrs["settings"]["yes_means"] == "liberal"
    assert set(ballots["date"]) == {pd.Timestamp("1946-11-18")}
    for column in ("majority", "vote"):
        assert pattern(read_ballots(path, vote_column=column)) == {"AAlder": "01", "BBirch": "1-"}


@pytest.mark.parametrize("spelled", [str, str.lower, str.upper])
def test_a_case_with_several_dockets_counts_once(saved, refusal, spelled):
    header = spelled("caseId,docketId,caseIssuesId,dateDecision,justiceName,direction\n")
    lines = [
        f"{docket[:8]},{docket},{docket}-01,11/18/1946,{name},{direction}\n"
        for docket, votes in [("1946-001-01", "21"), ("1946-001-02", "22"), ("1946-002-01", "11")]
        for name, direction in zip(["AAlder", "BBirch"], votes, strict=True)
    ]
    path = saved(header + "".join(lines))
    ballots = read_ballots(path)
    assert pattern(ballots) == {"AAlder": "10", "BBirch": "00"}
    assert ballots["date"].notna().all()
    assert "first part of 1 case, by" in " ".join(ballots.attrs["notes"])
    assert pattern(read_ballots(path, item_column="docketId")) == {"AAlder": "110", "BBirch": "010"}
    backwards = read_ballots(saved(header + "".join(lines[::-1])))
    assert backwards.sort_values(["item", "member"], ignore_index=True).equals(ballots)
    other = lines[0].replace(",2\n", ",1\n")
    assert "duplicate vote" in refusal(read_ballots, saved(header + "".join(lines) + other))


def test_a_period_can_be_chosen(saved, refusal):
    ballots = read_ballots(saved(long_table().to_csv(index=False)), first_date="1 Feb 2021")
    assert list(ballots["item"].unique()) == ["M10", "M11"]
    assert "need a date" in refusal(read_ballots, saved(WIDE), first_date="2021-02-01")


@pytest.mark.parametrize("options", [{}, {"values": "changes"}])
@pytest.mark.parametrize("content", [WIDE, "date,A,B,C\n2020-01,1,1,0\n2020-02,0,0,1\n"])
def test_the_reader_of_rates_names_the_right_call(saved, refusal, content, options):
    assert re.search("read_ballots.*kind: ballots", refusal(read_votes, saved(content), **options))


def test_the_reader_of_ballots_names_the_right_call(saved, refusal, text):
    for content in (text, "date,A,B,C\n2020-01,0,0,25\n2020-02,0,0,0\n2020-03,0,0,0"):
        assert re.search("read_votes.*kind: rates", refusal(read_ballots, saved(content)))


def test_a_config_reads_either_kind(saved, text, record):
    for kind, content, frame in [("rates", text, record), ("ballots", WIDE, expected(False))]:
        source = VotesSource(path=str(saved(content)), kind=kind)
        assert_frame_equal(read_source(source.model_dump(mode="json")), frame)


CELLS = ["", "date", "member", "vote", "item", "A", "Total", "2020-01-09", "1", "0", "no", "4.25"]


@settings(
    max_examples=100,
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(
    start=st.sampled_from(
        [
            "item,date,member,vote 1,2020-01-09,A,1 1,2020-01-09,B,0 2,2020-02-06,A,0",
            "item,A,B,C M1,yes,no,no M2,no,absent,yes M3,no,no,no",
            "member,V1,V2,V3 A,1,0,0 B,0,0,1 C,0,,0",
        ]
    ),
    edits=st.lists(st.tuples(st.integers(0, 15), st.sampled_from(CELLS)), max_size=6),
)
def test_any_table_gives_sound_ballots_or_a_reason(saved, start, edits):
    cells = dict(enumerate(re.split("[ ,]", start))) | dict(edits)
    path = saved("".join(cell + ",,,\n"[place % 4] for place, cell in cells.items()))
    try:
        ballots = read_ballots(path)
    except InputError as error:
        assert all(problem.startswith(str(path)) for problem in error.problems)
    else:
        assert not ballots.duplicated(["item", "member"]).any()
        assert set(ballots["vote"]) <= {0, 1}
        assert (ballots[["item", "member"]] != "").all(axis=None)
