"""What the words and codes of a yes-or-no vote mean."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from committeenet.ingest.grid import value_key
from committeenet.ingest.names import bare_key
from committeenet.ingest.numbers import is_missing

_SPELLINGS = {
    "yes": "yes, y, yea, yeas, yay, aye, ayes, content, contents, for, in favour, in favor, agree, "
    "approve, support, true, paired yea, announced yea, aye teller, tellaye, ja, oui, pour, si, "
    "sim, a favor, favorevole, voor",
    "no": "no, n, nay, nays, noe, noes, not content, not contents, against, disagree, "
    "oppose, opposed, reject, false, paired nay, announced nay, no teller, tellno, nein, nej, nei, "
    "nee, non, contre, nao, contra, en contra, contrario, tegen",
    "abstain": "abstain, abstains, abstained, abstention, abstaining, present, both, enthaltung, "
    "enthalten, avstar, abstencion, abstencao, astenuto",
    "absent": "absent, abs, absence, did not vote, didnt vote, not voting, nv, dnv, "
    "not present, excused, recused, recusal, apologies, paired, no vote recorded, abwesend, "
    "nicht abgegeben, franvarande, ausente, assente",
    "not a member": "not a member, not member, not in office, not eligible, resigned, vacant",
}
MEANINGS = tuple(_SPELLINGS)
_WORDS = {
    word.replace(" ", ""): meaning
    for meaning, words in _SPELLINGS.items()
    for word in words.split(", ")
}
_SIGNS = {1.0: "yes", 0.0: "no", -1.0: "no", "+": "yes", "✓": "yes", "✗": "no"}


class Codebook(NamedTuple):
    """A publisher's codes for one column, in a file that has the `companions` among its columns."""

    column: str
    companions: set[str]
    codes: Mapping[str, tuple[int, ...]]
    note: str
    words: Mapping[str, str] = {}
    parts: tuple[str, ...] = ()
    """The columns under which the publisher may list one item several times."""


ROLL_CALL_CODES = {
    "yes": (1, 2, 3), "no": (4, 5, 6), "abstain": (7, 8), "absent": (9,), "not a member": (0,),
}  # fmt: skip
_COURT = {"case id", "justice name"}
_CASE_PARTS = ("docket id", "case issues id", "split vote")
_SIDES = {"yes_means": "with the majority", "no_means": "in dissent"}
# Of those that fit a file, the first is read unless `vote_column` says otherwise.
CODEBOOKS = (
    Codebook(
        "cast code",
        set(),
        ROLL_CALL_CODES,
        "read Voteview's codes: 1 to 3 as yes, 4 to 6 as no, and 0 and 7 to 9 as no vote; Voteview "
        "may list the President as a member, whose number `ignore` can leave out",
    ),
    Codebook(
        "direction",
        _COURT,
        {"yes": (2,), "no": (1,), "abstain": (3,)},
        "read the Supreme Court Database's 'direction': liberal (2) as yes and conservative (1) as "
        "no; `vote_column: majority` reads who was in the majority",
        {"yes_means": "liberal", "no_means": "conservative"},
        _CASE_PARTS,
    ),
    Codebook(
        "majority",
        _COURT,
        {"yes": (2,), "no": (1,)},
        "read the Supreme Court Database's 'majority': 2 as yes, and a dissent (1) as no",
        _SIDES,
        _CASE_PARTS,
    ),
    Codebook(
        "vote",
        _COURT | {"majority"},
        {"yes": (1, 3, 4, 5), "no": (2, 6), "abstain": (7, 8)},
        "read the Supreme Court Database's 'vote': the majority and concurrences (1, 3, 4, 5) as "
        "yes, dissents (2, 6) as no, and a jurisdictional dissent (7) or an equally divided court "
        "(8) as no vote",
        _SIDES,
        _CASE_PARTS,
    ),
)
POOLE = Codebook(
    "",
    {"state", "party", "name", "v1"},
    ROLL_CALL_CODES,
    "read Poole's codes: 1 to 3 as yes, 4 to 6 as no, and 0 and 7 to 9 as no vote; such a file may "
    "list the President as a member, whom `ignore` can leave out",
)


@lru_cache(maxsize=1 << 17, typed=True)
def usual_meaning(cell: Any) -> str:
    """Return one of `MEANINGS`, "missing", or "" for an unknown word or code."""
    if is_missing(cell):
        return "missing"
    key = value_key(cell)
    return _SIGNS.get(key) or (
        _WORDS.get(bare_key(key).replace(" ", ""), "") if isinstance(key, str) else ""
    )
