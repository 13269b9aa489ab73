"""Files whose counts, codes or dates could pass for something else."""

import numpy as np
import pandas as pd
import pytest

from committeenet.ingest.ballots import read_ballots
from committeenet.ingest.series import read_series
from committeenet.ingest.votes import read_votes

DAYS = pd.date_range("2021-01-14", periods=8, freq="42D", name="date")
MOVES = np.array([0, 1, 0, -1, 0, 0, 1, 0]) / 4
LEVELS = 3 + MOVES.cumsum()
AGAINST = np.array([1, 0, 0, 1, 2, 0, 0, 0])


@pytest.fixture
def members():
    dissents = {"Alder": 0, "Birch": np.eye(8)[0] / 4, "Cedar": -np.eye(8)[4] / 4}
    return pd.DataFrame({name: MOVES + own for name, own in dissents.items()}, DAYS)


def changes(votes):
    wide = votes.assign(change=votes["preferred_rate"] - votes["previous_rate"])
    return wide.pivot(index="date", columns="member", values="change").to_dict("list")


@pytest.mark.parametrize(
    "columns",
    [
        {"Votes cast": 9, "In favour": 9 - AGAINST, "Insiders opposed": AGAINST},
        {"Läsnä": 9, "Puolesta": 9 - AGAINST, "Vastaan": AGAINST, "Ulkoiset": AGAINST // 2},
        {"Ennen": LEVELS - MOVES, "Muutos": MOVES * 100, "Jälkeen": LEVELS, "Vastaan": AGAINST},
    ],
)
@pytest.mark.parametrize("options", [{}, {"unit": "basis_points", "values": "changes"}])
def test_counts_and_rates_alone_are_refused(saved, refusal, columns, options):
    path = saved(pd.DataFrame(columns, DAYS).to_csv())
    assert "holds no member's vote" in refusal(read_votes, path, **options)
    refusal(read_ballots, path)


def test_counts_beside_members_who_vote_for_whole_numbers(saved, members):
    table = (members + 2).assign(
        Dogwood=[2, 2, *[np.nan] * 6], Läsnä=9, Jaa=9 - AGAINST, Ei=AGAINST
    )
    votes = read_votes(saved(table.to_csv()), values="levels")
    assert set(votes["member"]) == {*members, "Dogwood"}


@pytest.mark.parametrize("down", [False, True])
def test_the_decision_and_the_tallies_are_no_members(saved, members, down):
    others = {"Decided move:": MOVES, "Policy rate:": LEVELS, "Number dissenting": AGAINST}
    table = members.assign(**others)
    votes = read_votes(saved((table.T if down else table).to_csv()), values="changes")
    assert changes(votes) == members.to_dict("list")
    assert list(votes["decided_rate"][::3]) == list(LEVELS)


def test_the_decision_is_no_member_of_a_long_table(saved, members):
    table = members.assign(Decision=MOVES).melt(ignore_index=False, var_name="member")
    assert changes(read_votes(saved(table.to_csv()), values="changes")) == members.to_dict("list")


@pytest.mark.parametrize("scale", [1, 100])
@pytest.mark.parametrize("numbers", [LEVELS, AGAINST])
def test_numbers_unlike_the_votes_are_asked_about(saved, refusal, members, numbers, scale):
    path = saved((members * scale).assign(Muu=numbers).to_csv())
    assert "'Muu' are unlike the other votes" in refusal(read_votes, path)
    assert changes(read_votes(path, ignore="Muu", values="changes")) == members.to_dict("list")


def test_real_members_are_not_turned_away(saved, members):
    table = members.assign(Dove=MOVES - 0.5, Count=MOVES).add_prefix("rate_")
    assert read_votes(saved(table.iloc[:, :4].to_csv()), values="changes")["member"].nunique() == 4
    path = saved(members.assign(Count=MOVES).to_csv())
    assert "Count" in changes(read_votes(path, values="changes", rename={"Count": "Count"}))


def test_a_member_who_follows_a_meeting_late_is_a_member(saved):
    table = pd.DataFrame({"Alder": LEVELS, "Birch": LEVELS, "Cedar": LEVELS - MOVES}, DAYS)
    assert read_votes(saved(table.to_csv()), values="levels")["member"].nunique() == 3


def test_tallies_beside_the_names_and_a_second_block(saved, refusal, members):
    rows = [f"{name},1,7,{','.join(map(str, own))}" for name, own in members.items()]
    again = [f"{name},,,{','.join('1' * 8)}" for name in members]
    dates = ",,," + ",".join(DAYS.strftime("%Y-%m-%d"))
    lines = ["Member,Sänkning,Votes to hold" + "," * 8, dates, *rows, "", "Dissents", *again]
    path = saved("\n".join(lines))
    for options in ({}, {"ignore": ["Sänkning"]}, {"cell_range": "a1:$K$5"}):
        votes = read_votes(path, values="changes", **options)
        assert changes(votes) == members.to_dict("list")
        assert ("listed again" in votes.attrs["notes"][0]) == ("cell_range" not in options)
    with_own_dates = saved("\n".join([*lines[:6], dates.replace("2021", "2022"), *again]))
    assert "a second table" in refusal(read_votes, with_own_dates)


def test_a_cell_range_keeps_the_places_of_errors(saved, refusal):
    path = saved("x,1\n\n9,date,A,B,9\n9,2020-01,4,4.25,9\n9,2020-02,4,oops,9\n")
    assert list(read_votes(path, cell_range="B3:D4")["preferred_rate"]) == [4, 4.25]
    assert "row 5, column D" in refusal(read_votes, path, cell_range="B3:D")


def test_labels_match_by_value(saved, refusal):
    path = saved("date,A,B,C\n2020-01,1.0,1.0,6.0\n2020-02,6.0,6.0,9.0\n")
    assert "`unit`" not in refusal(read_votes, path)
    labels = {"1": 0.25, 6: -0.25, 9.0: "absent", 7: "absent"}
    votes = read_votes(path, labels=labels, values="changes")
    assert list(votes["preferred_rate"] - votes["previous_rate"]) == [0.25, 0.25, *[-0.25] * 3]
    assert "'7', which no vote matches" in votes.attrs["notes"][0]


def test_a_tie_between_a_cut_and_a_rise_is_no_change(saved):
    assert read_votes(saved("date,previous,A,B\n2020-01,4,3.75,4.5\n"))["decided_rate"][0] == 4


@pytest.mark.parametrize("years", [[1948, 1949, 1950], [1946, 1947, 1948], [1949, 1999, 2020]])
def test_a_year_of_two_digits_is_not_in_the_future(saved, years):
    rows = [f"10/18/{year % 100:02},4,4.25" for year in years]
    votes = read_votes(saved("\n".join(["date,A,B", *rows])))
    assert list(votes["date"].dt.year.unique()) == years


def test_a_forecast_runs_on_into_the_future(saved):
    rows = [f"Jan-{year},1" for year in range(20, 50)]
    assert read_series(saved("\n".join(["date,x", *rows]))).index[-1].year == 2049


def test_dates_without_their_slashes(saved, refusal):
    path = saved("meeting,growth\n11502,1\n31902,2\n50702,3\n121002,4\n")
    assert "set `date_order` to mdy" in refusal(read_series, path)
    dates = read_series(path, date_order="mdy").index.strftime("%Y-%m-%d")
    assert list(dates) == ["2002-01-15", "2002-03-19", "2002-05-07", "2002-12-10"]


def test_serial_dates_across(saved):
    votes = read_votes(saved("member,44210,44245,44273\nA,4,4,4.25\nB,4,4.25,4.25"))
    assert list(votes["date"].dt.strftime("%y-%m-%d").unique()) == [
        "21-01-14",
        "21-02-18",
        "21-03-18",
    ]


def test_dates_in_the_last_column(saved):
    path = saved("DATE,growth,issued\n2001.1,0.5,20010124\n2001.1,0.7,20010314\n2001.2,1,20010509")
    assert list(read_series(path, "growth").index.strftime("%m-%d")) == ["01-24", "03-14", "05-09"]


@pytest.mark.parametrize("title", ["", "Data Source,WDI,\n\nLast Updated Date,2024-06-28,\n\n"])
@pytest.mark.parametrize("year", ["{0}", "{0} [YR{0}]"])
def test_years_across(saved, title, year):
    years = ",".join(map(year.format, range(2016, 2020)))
    path = saved(f"{title}Country Name,Code,{years},\nArcadia,ARC,1,2,..,4,\nBorduria,BOR,5,6,7,8,")
    for options in ({"column": "Arcadia"}, {"column": "ARC"}, {"where": {"Code": "ARC"}}):
        series = read_series(path, **options)
        assert dict(zip(series.index.year, series, strict=True)) == {2016: 1, 2017: 2, 2019: 4}


@pytest.mark.parametrize(("heading", "year"), [("REF_AREA", 2021), ("geo", 2022), ("Maa", 2021)])
def test_stacked_series(saved, refusal, heading, year):
    rows = ["ARC,2021-01,1", "ARC,2021-02,2", f"BOR,{year}-01,3", f"BOR,{year}-02,4"]
    path = saved("\n".join([f"{heading},TIME_PERIOD,OBS_VALUE", *rows]))
    assert f"where: {{{heading}: ARC}}" in refusal(read_series, path)
    assert (
        list(read_series(path, where={heading: "bor"})) == [3, 4] == list(read_series(path, "BOR"))
    )
    assert "only 'ARC', 'BOR'" in refusal(read_series, path, where={heading: "SYL"})


def test_flags_after_values(saved, refusal):
    header = "unit,geo\\TIME_PERIOD\t" + "\t".join(f"2021-0{month} " for month in range(1, 6))
    path = saved(f"{header}\nPC,ARC\t1.1 \t1.3 b\t: c\t1.6 (E)\t2*\nPC,BOR\t1\t2\t3\t4\t5 bn\n")
    series = read_series(path, "PC,ARC")
    assert list(series) == [1.1, 1.3, 1.6, 2]
    assert "4 cells without the flag" in series.attrs["notes"][0]
    assert "'5 bn' is not a number" in refusal(read_series, path, "PC,BOR")


@pytest.mark.parametrize("read", [read_votes, read_ballots])
@pytest.mark.parametrize(
    ("setting", "value"),
    [
        *[("header_row", -1), ("header_row", 10**30), ("separator", ""), ("encoding", "undefined")],
        *[("cell_range", "A1"), ("cell_range", "ZZ9:ZZ99"), ("where", "x"), ("where", {"x": 1})],
        *[("labels", [1]), ("labels", {1: "perhaps"}), ("labels", {1: []}), ("rename", 3)],
        *[("initial_rate", np.inf), ("first_date", "01/02/2020"), ("ignore", 3), ("roster", [])],
    ],
)
def test_an_absurd_option_is_named(saved, refusal, text, read, setting, value):
    content = text if read is read_votes else "item,A,B\nM1,yes,no\n"
    assert f"`{setting}`" in refusal(read, saved(content), **{setting: value})


@pytest.mark.parametrize(
    "path", [None, 3, pd.DataFrame(), "a\0b", "~nobody-at-all/x", "x" * 5000], ids=range(6)
)
def test_an_absurd_path(refusal, path):
    assert "file" in refusal(read_votes, path)


def test_holds_and_rises_of_a_point_are_rates_if_their_unit_is_stated(saved):
    path = saved("date,decision,A,B,C\n2022-01-15,1,1,1,0\n2022-02-15,0,0,1,0\n")
    votes = read_votes(path, unit="percent", values="changes", initial_rate=10)
    assert list(votes["preferred_rate"]) == [11, 11, 10, 11, 12, 11]


def test_a_year_of_two_digits_follows_its_setting(saved):
    path = saved("date,x\n10/18/31,1\n10/18/32,2\n")
    assert list(read_series(path).index.year) == [1931, 1932]
    assert list(read_series(path, last_year=2040).index.year) == [2031, 2032]


def test_a_line_break_in_a_cell_starts_no_row(saved):
    path = saved('"Two\nlines"\nMember,Seat,M1,M2\nA,"Ward\n1",y,n\nB,"Ward\n2",n,n\nC,x,y,y\n')
    assert len(read_ballots(path, cell_range="A2:D4")) == 4
    assert len(read_ballots(path, header_row=2)) == len(read_ballots(path, header_row=3)) == 6


def test_a_trait_beside_the_names_is_no_item(saved):
    path = saved("id,entry,name,rc1,rc2,rc3\n71,1,Ash,1,6,1\n72,1,Elm,6,6,1\n73,6,Fir,1,1,6\n")
    for options in ({}, {"member_column": "id"}):
        ballots = read_ballots(path, labels={6: "no"}, **options)
        assert list(ballots["item"].unique()) == ["rc1", "rc2", "rc3"]
        assert ballots.attrs["members"]["entry"] == [1, 1, 6]


def test_row_numbers_are_no_members(saved):
    path = saved(",,1.1.,2.1.\n1,Ash,no,yes\n2,Elm,no,no\n3,Fir,yes,no\n")
    assert set(read_ballots(path, layout="members_down")["member"]) == {"Ash", "Elm", "Fir"}


def test_words_are_read_before_codes_and_an_honorific_is_no_item(saved):
    people = [("Dr.", "Ash", 1, "Yea"), ("", "Elm", 2, "Nay"), ("", "Fir", 1, "Yea")]
    rows = [",".join(map(str, (*own, f"ev{item}"))) for item in (1, 2) for own in people]
    ballots = read_ballots(saved("\n".join(["title,name,vote,vote_desc,event_id", *rows, rows[0]])))
    assert (list(ballots["item"].unique()), list(ballots["vote"])) == (
        ["ev1", "ev2"],
        [1, 0, 1] * 2,
    )
    assert "skipped row 8, given twice" in ballots.attrs["notes"][-1]


def test_a_row_of_dashes_is_a_unanimous_no_beside_plus_signs(saved):
    ballots = read_ballots(saved("item,Ash,Elm,Fir\nM1,+,+,-\nM2,-,-,-\n"))
    assert list(ballots["vote"]) == [1, 1, 0, 0, 0, 0]


def test_a_heading_that_holds_the_dates_heading_is_no_member(saved):
    path = saved("Meeting,Meeting no,A,B\n2020-01,1,4,4.25\n2020-02,2,4,4\n")
    assert set(read_votes(path, values="levels")["member"]) == {"A", "B"}


def test_a_stated_row_is_left_out_though_it_has_a_date(saved):
    path = saved("date,A,B\n2020-01,4,4.25\n2020-02,4,4\n")
    assert len(read_votes(path, values="levels", other_rows=["2020-02"])) == 2


def test_stated_columns_switch_the_guess_off(saved):
    path = saved("item,Ash,Elm,Passed\nM1,y,y,y\nM2,n,n,n\n")
    assert read_ballots(path).attrs["inferred"]["other_columns"] == ["Passed"]
    assert read_ballots(path, other_columns=[])["member"].nunique() == 3


def test_the_courts_jurisdictional_dissent_and_its_file_of_cases(saved, refusal):
    path = saved("caseId,justiceName,majority,vote\n1,AAsh,2,1\n1,EElm,1,2\n1,FFir,1,7\n")
    assert list(read_ballots(path, vote_column="vote")["member"]) == ["AAsh", "EElm"]
    cases = saved("caseId,dateDecision,majVotes,minVotes,precedentAlteration\n1,1/14/1990,5,4,0\n")
    assert "centred on cases" in refusal(read_ballots, cases)


def test_a_full_width_digit_makes_no_further_item(saved):
    votes = read_ballots(saved("item,member,vote\n1,A,yes\n\uff11,B,no\n2,A,no\n2,B,no\n"))
    assert list(votes["item"]) == ["1", "1", "2", "2"]


def test_a_vote_that_is_spelled_as_its_heading_is_read(saved):
    path = saved("item,member,For\n1,A,For\n1,B,Against\nitem,member,For\n2,A,For\n2,B,For\n")
    assert list(read_ballots(path, vote_column="For")["vote"]) == [1, 0, 1, 1]


def test_items_may_be_numbered_as_the_codes_are(saved):
    path = saved("member,1,2,3\nA,1,2,3\nB,1,1,3\nC,2,2,1\nD,1,3,2\nE,2,2,2\nF,3,1,3\nG,1,1,1\n")
    assert len(read_ballots(path, labels={1: "yes", 2: "no", 3: "absent"})) == 16


@pytest.mark.parametrize("corner", ["", "member"])
def test_headings_that_come_again_among_the_members_are_skipped(saved, corner):
    top = f"{corner},party,1,2,3\n"
    path = saved(f"{top}King,Blue,2,1,2\n{top}Green,Red,1,1,2\n")
    votes = read_ballots(path, labels={1: "yes", 2: "no"})
    assert list(votes["member"]) == ["Green", "King"] * 3
    assert list(votes["vote"]) == [1, 0, 1, 1, 0, 0]
