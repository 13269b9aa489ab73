"""Reads a folder of published values. Each file has the name and columns of a tidy table."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from committeenet.config.sources import FileSource
from committeenet.ingest.grid import cell_text, map_cells
from committeenet.ingest.propose.sheets import read_grid
from committeenet.ingest.remarks import Remarks

KEYS = {
    "voting_record": ["member"],
    "reaction_functions": ["model", "member", "term"],
    "reaction_fits": ["model", "member"],
    "covariance": ["model", "method", "member", "peer"],
    "weights": ["model", "method", "member", "peer"],
    "weight_rows": ["model", "method", "member"],
    "reasons": ["cell", "reason"],
}
BASES = ("shown", "conjectured")


def read_published(paths: Sequence[Path]) -> dict[str, pd.DataFrame]:
    """Return each table as text, since the printed digits say how exact a match can be."""
    return {path.stem: _read(path) for path in paths}


def value_columns(name: str, table: pd.DataFrame) -> list[str]:
    text = ("table", *KEYS[name], *(["basis"] if name == "reasons" else []))
    return [column for column in table if column not in text]


def as_numbers(name: str, table: pd.DataFrame) -> pd.DataFrame:
    """Return a published table in the form of ours, with a p-value that gives its stars."""
    numbers = table.assign(**{c: pd.to_numeric(table[c]) for c in value_columns(name, table)})
    if "significant_at" in numbers:
        numbers["p_value"] = numbers["significant_at"] * 0.999
    return numbers


def _read(path: Path) -> pd.DataFrame:
    remarks = Remarks(path)
    if path.stem not in KEYS:
        raise remarks.fatal(f"a published table must be named one of {', '.join(KEYS)}")
    grid = read_grid(FileSource(path=str(path)), remarks)
    keys = ["table", *KEYS[path.stem]]
    cells = map_cells(grid.cells, cell_text)
    headings = map_cells(cells, _keyword)
    top = next((at for at, row in enumerate(headings) if set(keys) <= set(row)), None)
    if top is None:
        raise remarks.fatal(f"no row has the headings {', '.join(keys)}")
    used = (cells[top:] != "").any(axis=0)
    table = pd.DataFrame(cells[:, used], columns=headings[top, used]).iloc[top + 1 :]
    if table.columns.has_duplicates or "" in table:
        raise remarks.fatal("every column needs a heading of its own", grid.row(top))
    for key in {"model", "method"} & {*keys}:
        table[key] = table[key].map(_keyword)
    for row in table.index[table.duplicated(keys)]:
        remarks.problem("repeats", grid.row(row), "repeats an earlier row")
    if path.stem == "reasons" and "basis" in table:
        table["basis"] = table["basis"].map(_keyword)
        for row, text in table["basis"][~table["basis"].isin([*BASES, ""])].items():
            remarks.problem(
                "bad bases", grid.row(row), f"basis {text!r} is not {' or '.join(BASES)}"
            )
    for column in value_columns(path.stem, table):
        table[column] = table[column].str.replace("−", "-")
        if grid.separator == ";":
            table[column] = table[column].str.replace(",", ".")
        printed = table[column][table[column] != ""]
        for row, text in printed[~np.isfinite(pd.to_numeric(printed, errors="coerce"))].items():
            remarks.problem("bad numbers", grid.row(row), f"{column} {text!r} is no number")
    remarks.raise_problems()
    return table


def _keyword(text: str) -> str:
    return text.lower().replace(" ", "_")
