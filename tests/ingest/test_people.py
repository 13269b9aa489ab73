"""Who is a member, who is one person or two, and what is known of each."""

import copy
import json

import pandas as pd
import pytest

from committeenet.ingest.ballots import read_ballots
from committeenet.ingest.roster import read_members, read_pairs
from committeenet.ingest.votes import read_votes


def long(people, heading, items=range(1, 7)):
    """The first person always votes with the majority."""
    rows = [
        f"{item},2021-0{item}-14,{person},{'yes' if i != 1 + item % 3 else 'no'}\n"
        for item in items
        for i, person in enumerate(people)
    ]
    return (f"item,date,{heading},vote\n" if heading else "") + "".join(rows)


def counts(votes):
    return votes["member"].value_counts().to_dict()


@pytest.mark.parametrize("name", ["Min", "Max", "Tasso Bellin", "TALLY Ann", "Cast"])
@pytest.mark.parametrize("wide", [False, True])
def test_a_name_that_sounds_like_a_heading(saved, name, wide):
    table = pd.read_csv(saved(long([name, "Bo", "Cy", "Di"], "member")))
    table.loc[0, "vote"] = "no"
    table.loc[[1, 2], "vote"] = "yes"
    for read, cells in [(read_ballots, {}), (read_votes, {"yes": "+25bp", "no": "0bp"})]:
        own = table.drop(columns="item").replace(cells)
        own = (
            own.pivot(index="date", columns="member", values="vote").reset_index() if wide else own
        )
        assert counts(read(saved(own.to_csv(index=False))))[name] == 6


def test_the_lowest_vote_is_no_member(saved):
    path = saved("date,A,B,C,Min\n2020-01,4,4.25,4.25,4\n2020-02,4.5,4.25,4.5,4.25\n")
    assert set(read_votes(path, values="levels")["member"]) == {"A", "B", "C"}


def test_namesakes_are_told_apart_by_an_id(saved):
    early, late = ([f"{number},Venn", "2,Maro", "3,Harl"] for number in (1, 9))
    path = saved(long(early, "member_id,name", [1, 2]) + long(late, "", [3]))
    assert counts(read_ballots(path)) == {"Harl": 3, "Maro": 3, "Venn (1)": 2, "Venn (9)": 1}
    assert counts(read_ballots(path, rename={1: "Venn", 9: "Venn"}))["Venn"] == 3


def test_namesakes_are_told_apart_by_a_given_name(saved, refusal):
    people = ["Venn,Orla", "Venn,Hugo", "Maro,Piet", "Harl,Orla"]
    assert counts(read_ballots(saved(long(people, "last_name,first_name"))))["Hugo Venn"] == 6
    path = saved(long(people, "name,etunimi"))
    assert "'etunimi' tells them apart" in refusal(read_ballots, path)
    assert len(counts(read_ballots(path, member_column=["etunimi", "name"]))) == 4


def test_voteviews_roster_knows_a_change_of_party_from_a_namesake(saved):
    rows = [f"{roll},{who},1" for roll, own in enumerate(["135", "246"]) for who in own]
    people = ["Senate,1,ASH,a", "Senate,2,ASH,a", "Senate,3,ELM,e", "Senate,4,ELM,f"]
    people += ["Senate,5,YEW,y", "President,6,YEW,y"]
    roster = saved("\n".join(["chamber,icpsr,bioname,bioguide_id", *people]), "who.csv")
    found = counts(
        read_ballots(saved("\n".join(["rollnumber,icpsr,cast_code", *rows])), roster=roster)
    )
    assert found == {"ASH": 2, "ELM (3)": 1, "ELM (4)": 1, "YEW (5)": 1, "YEW (6)": 1}


def test_a_change_of_party_starts_a_spell(saved):
    before, after = ([f"Ash,{party}", "Elm,Red", "Fir,Blue"] for party in ("Red", "Blue"))
    votes = read_ballots(saved(long(before, "member,party", [1, 2]) + long(after, "", [3, 4])))
    assert json.loads(json.dumps(votes.attrs["members"])) == {
        "member": ["Ash", "Ash", "Elm", "Fir"],
        "party": ["Red", "Blue", "Red", "Blue"],
        "first_meeting": [None, "2021-03-14", None, None],
        "last_meeting": ["2021-02-14", None, None, None],
    }
    assert copy.deepcopy(votes.attrs)["members"]["party"] is votes.attrs["members"]["party"]


def test_the_roster_adds_to_what_the_file_says(saved):
    roster = saved("member,state,code\nASH,NA,007\nElm,NY,12\nOak,NY,13\n", "who.csv")
    votes = read_ballots(saved(long(["Ash,Red", "Elm,Blue"], "member,party")), roster=roster)
    assert votes.attrs["members"] == {
        "member": ["ASH", "Elm"],
        "state": ["NA", "NY"],
        "code": ["007", "12"],
        "party": ["Red", "Blue"],
    }


def test_chambers_that_never_meet_are_pointed_out(saved):
    upper, lower = (
        [f"{name},{house}" for name in own] for own, house in [("ABC", "Up"), ("DEF", "Low")]
    )
    path = saved(long(upper, "member,house", [1, 3]) + long(lower, "", [2, 4]))
    assert (
        "bodies, pick one with `where`, as in {house: Up}" in read_ballots(path).attrs["notes"][-1]
    )
    assert "never vote" not in " ".join(read_ballots(path, where={"house": "Up"}).attrs["notes"])


def test_members_and_pairs_are_read_with_their_dates(saved):
    members = read_members(saved("Name;Age;From\nAsh;50,5;31/01/2020\nAsh;;01/02/2021\n"))
    assert list(members) == ["member", "Age", "first_meeting", "last_meeting"]
    assert members["Age"][0] == 50.5 and members["first_meeting"][1] == pd.Timestamp("2021-02-01")
    pairs = read_pairs(saved("Peer,Member,Weight\n7.0,Ash,0.5\n"))
    assert pairs.to_dict("list") == {"member": ["Ash"], "peer": ["7"], "weight": [0.5]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("member,other\nA,B", "needs the headings 'member' and 'peer'"),
        ("member,peer\nA,B\nC,c", "row 3: 'C' is paired with the same name"),
        ("member,peer\nA,B\nC,", "row 3: the peer's name is missing"),
        ("member,peer,weight\nA,B,much", "row 2: the weight 'much' is not a number"),
        ("member,peer,from,to\nA,B,2021-01-01,2020-01-01", "row 2: the last meeting comes before"),
    ],
)
def test_a_bad_pair_is_named(saved, refusal, text, message):
    assert message in refusal(read_pairs, saved(text))


def test_a_pasted_fence_is_no_member(saved):
    members = read_members(saved("```\nmember,party\nA,Red\nB,Blue\n```\n"))
    assert list(members["member"]) == ["A", "B"] and "skipped row 5" in members.attrs["notes"][0]
