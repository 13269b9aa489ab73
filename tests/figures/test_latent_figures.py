import pandas as pd
import pytest
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Text

from committeenet.figures.ballots import ballots_figure
from committeenet.figures.latent_network import latent_network_figure
from committeenet.figures.leans import leans_figure
from committeenet.figures.member_map import map_figure
from committeenet.figures.positions import positions_figure
from committeenet.plots.style import save_figure
from committeenet.tables.layout import to_latex, to_markdown
from committeenet.tables.paper import lay_out
from committeenet.tables.standing import Standing

LINKS = {(0, 1): (1, 0, 0, 0.5), (2, 3): (0.3, 0.3, 0.4, -0.3), (1, 2): (0, 0, 0.85, 0.9)}
SERVICE = {"A": range(10), "E": range(14, 24)}


def draw_all(results):
    tables, study = results.tables, results.study
    standing = Standing(study, tables)
    figures = [
        latent_network_figure(tables["weights"], standing),
        positions_figure(standing),
    ]
    return (
        [*figures, leans_figure(tables["leans"], standing)] if study["kind"] == "rates" else figures
    )


def words(figure):
    return " ".join(" ".join(text.get_text().split()) for text in figure.findobj(Text))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("members", [["A", r"$\bad{$"], [f"M{i}" for i in range(40)]])
def test_every_member_is_named_and_a_fit_that_has_not_mixed_says_so(
    made_up_latent, members, tmp_path
):
    results = made_up_latent(members, {(0, 1): (1, 0, 0, 0.5)}, mixed=False)
    for figure in draw_all(results):
        assert all(text in words(figure) for text in [*members, "NOT CONVERGED", "SIMULATED DATA"])
        assert not figure.findobj(FancyArrowPatch)
    save_figure(figure, [tmp_path / "leans.png"])
    for name in ("weights", "positions"):
        assert "has not converged" in to_latex(
            *lay_out(name, results.tables, {}, results.study).tables
        )


def test_only_supported_links_are_drawn_and_only_a_known_direction_has_a_head(made_up_latent):
    arrows = draw_all(made_up_latent(links=LINKS))[0].findobj(FancyArrowPatch)
    heads = [(arrow.get_arrowstyle().arrow, arrow.get_linestyle() == "solid") for arrow in arrows]
    assert heads == [("-|>", True), ("-", False)]
    # B pulls A, who sits on the far left.
    start, _, end = arrows[0]._path_original.vertices
    assert end[0] < start[0]


def test_members_who_never_overlap_share_a_row(made_up_latent):
    ax = draw_all(made_up_latent(service=SERVICE, meetings=24))[2].axes[0]
    # Each member has a zero line, a curve and a post at the start of their service.
    zeros = zip(ax.texts, ax.lines[::3], strict=True)
    heights = {name.get_text(): line.get_ydata()[0] for name, line in zeros}
    assert heights["A"] == heights["E"]
    assert len(set(heights.values())) == 4


def test_ballots_are_drawn_in_order_of_position_and_in_the_bodys_words(made_up_latent):
    results = made_up_latent(ballots=True, service=SERVICE, meetings=24, yes_means="liberal")
    votes = ballots_figure(results.panel, Standing(results.study, results.tables))
    cells = votes.axes[0].images[0].get_array()
    assert cells.count(axis=1).tolist() == [10, 24, 24, 24, 10]
    assert cells[-1, :10].tolist() == results.panel.query("member == 'A'")["vote"].tolist()
    for text in map(words, [votes, *draw_all(results)]):
        assert "liberal" in text
        assert not [word for word in (" rate", "meeting", "awk") if word in text]


def test_the_layout_sets_supported_links_apart_and_omits_pairs_who_never_met(made_up_latent):
    results = made_up_latent(links=LINKS, service=SERVICE, meetings=24)
    (table,) = lay_out("weights", results.tables, {}, results.study).tables
    assert [row[:2] for row in table.rows] == [
        ["Supported"],
        ["B → A", "> 0.99"],
        ["C and D", "> 0.99"],
        ["The likeliest of the pairs that are not supported"],
        ["B and C", "0.85"],
    ]
    assert "all 9 pairs who sat together" in to_markdown(table)
    assert r"B $\to$ A" in to_latex(table)


@pytest.mark.filterwarnings("error")
def test_long_names_are_whole_and_leave_room_for_the_plot(made_up_latent, tmp_path):
    names = [f"Maria Anastasia Prinzessin zu Sayn-Wittgenstein-Berleburg {i}" for i in range(3)]
    results = made_up_latent(names, ballots=True)
    standing = Standing(results.study, results.tables)
    for figure in (
        *draw_all(results),
        map_figure(standing),
        ballots_figure(results.panel, standing),
    ):
        assert all(name in words(figure) for name in names)
        save_figure(figure, [tmp_path / "figure.png"])
        assert figure.axes[0].get_position().width * figure.get_figwidth() > 3


def test_a_large_body_is_drawn_by_group_without_those_who_cannot_be_placed(made_up_latent):
    names = [f"M{i}" for i in range(150)]
    estimates = pd.Series(range(150)) / 75 - 1
    positions = pd.DataFrame({"member": names, "estimate": estimates, "votes": [1] + [99] * 149})
    tables = {
        "positions": positions.assign(ci_lower=estimates, ci_upper=estimates, converged=True),
        "members": pd.DataFrame({"member": names, "party": ["L"] * 60 + ["R"] * 89 + [None]}),
    }
    study = made_up_latent(ballots=True).study | {"colour_by": "party"}
    ax = positions_figure(Standing(study, tables)).axes[0]
    assert [own.get_text() for own in ax.get_yticklabels()] == ["Not known (1)", "R (89)", "L (59)"]
    assert ax.get_xlabel().split() == ["←", "toward", "M1", "toward", "M149", "→"]


def test_chains_that_agree_by_luck_do_not_make_a_lean_exact(made_up_latent):
    # These two chains are copies, though their draws vary from batch to batch.
    errors = made_up_latent().tables["leans"].filter(like="_mc_error")
    assert errors.shape[1] == 3 and (errors > 0.01).all(axis=None)
