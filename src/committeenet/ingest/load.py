"""Loads a table, whatever holds it: its sheets or files stacked, joined, and cut to size."""

from dataclasses import replace
from fnmatch import fnmatchcase
from pathlib import PurePosixPath

import numpy as np
import pandas as pd

from committeenet.config.sources import CELL_RANGE, FileSource, several
from committeenet.core.plurals import listing
from committeenet.ingest.files import file_contents
from committeenet.ingest.formats import Tables, file_tables
from committeenet.ingest.grid import SEARCHED, Coder, Grid, cell_text, quoted, value_key
from committeenet.ingest.limits import check_limit
from committeenet.ingest.names import bare_key, name_key
from committeenet.ingest.remarks import Remarks
from committeenet.ingest.workbook import column_number


def open_tables(options: FileSource, remarks: Remarks) -> tuple[Tables, bool]:
    """Return the tables at a path, and whether they come from several files."""
    found, cells = {}, 0
    for name, data in file_contents(options.path):
        own = remarks.afresh()
        own.notes, own.inferred = remarks.notes, remarks.inferred
        own.source += "" if name == PurePosixPath(options.path).name else f", {name}"
        found[name] = file_tables(data, options, own)
        if len(found) > 1:
            cells += sum(load().codes.size for load in found[name].values())
            check_limit(remarks.source, cells, "cells")
    if len(found) == 1:
        ((file, tables),) = found.items()
        return {name or file: load for name, load in tables.items()}, False
    return {
        file if len(tables) == 1 else f"{file}/{name}": load
        for file, tables in found.items()
        for name, load in tables.items()
    }, True


def named_tables(tables: Tables, wanted: list[str], remarks: Remarks) -> list[str]:
    """Return the tables that have one of these names, or fit one as a pattern."""
    keys, found = {name_key(name): name for name in tables}, []
    for key, shown in zip(map(name_key, wanted), wanted, strict=True):
        own = [key] if key in keys else [name for name in keys if fnmatchcase(name, key)]
        own = own or [name for name in keys if PurePosixPath(name).stem == key]
        # A text file has no sheets, and a setting for one does no harm.
        if not own and (len(tables) > 1 or "." not in next(iter(tables))):
            present = listing(map(repr, tables), most=20)
            raise remarks.fatal(f"there is no sheet {shown!r}; the sheets are {present}")
        found += [keys[name] for name in own or keys]
    return list(dict.fromkeys(found))


def top_headings(grid: Grid, number: int | None = None) -> tuple[int, list[str]]:
    """Return the first well-filled row, or that of this number, and a key for each column."""
    filled = np.count_nonzero(grid.codes[:SEARCHED], axis=1)
    is_header = grid.row_numbers == number if number else filled > filled.max() / 2
    header = int(is_header.argmax())
    return header, [bare_key(cell_text(cell)) or f"\0{j}" for j, cell in enumerate(grid[header])]


def stacked(tables: Tables, wanted: list[str], options: FileSource, remarks: Remarks) -> Grid:
    """Set tables one below another by their headings, with a column `file` that names each."""
    names = named_tables(tables, wanted, remarks)
    if len(names) == 1:
        remarks.source += f", sheet {names[0]!r}" if len(tables) > 1 else ""
        return _within(tables[names[0]](), options.cell_range, remarks)
    grids = {name: _within(tables[name](), options.cell_range, remarks) for name in names}
    tops = {name: top_headings(grid, options.header_row) for name, grid in grids.items()}
    places: dict[str, int] = {}
    for name, (header, keys) in tops.items():
        if len(set(keys)) < len(keys):
            raise remarks.fatal("several columns have one heading", name)
        for key in keys:
            places.setdefault(key, len(places))
        if header:
            remarks.note("skipped the rows above each table's headings")
    count = sum(len(grids[name]) - header - 1 for name, (header, _) in tops.items())
    check_limit(remarks.source, count * len(places), "cells")
    coder, blocks, numbers = Coder(remarks.source), [], []
    headings = ["" if key.startswith("\0") else None for key in places]
    for name, (header, keys) in tops.items():
        grid, own = grids[name], [places[key] for key in keys]
        if grid.widths is not None and grid.codes[header:, grid.widths[header] :].any():
            raise remarks.fatal("a row has more cells than there are headings", name)
        recoded = coder.codes([*grid.values, name])
        blocks.append(np.zeros((len(grid) - header - 1, len(places) + 1), recoded.dtype))
        blocks[-1][:, own], blocks[-1][:, -1] = recoded[grid.codes[header + 1 :]], recoded[-1]
        numbers.append(grid.row_numbers[header + 1 :])
        for place, heading in zip(own, grid[header], strict=True):
            headings[place] = heading
    top = coder.codes([*headings, "source file" if "file" in places else "file"])[None]
    first = grids[names[0]].row_numbers[tops[names[0]][0]]
    return coder.grid([top, *blocks], np.hstack([first, *numbers]), file_column=len(places))


def joined(grid: Grid, name: str, other: Grid, keys: list[str], remarks: Remarks) -> Grid:
    """Add to each row the columns of its match in another table."""
    other = other.only(other.codes.any(axis=1))
    (header, own), (top, theirs) = top_headings(grid), top_headings(other)
    key, other_key = bare_key(keys[0]), bare_key(keys[-1])
    if key not in own or other_key not in theirs:
        raise remarks.fatal(f"`join`: {keys[0]!r} must head a column here, and one of {name!r}")
    left, right = own.index(key), theirs.index(other_key)
    match: dict[object, int] = {}
    for row, cell in enumerate(other[top + 1 :, right], top + 1):
        first = match.setdefault(value_key(cell), row)
        if cell != "" and (other.codes[first] != other.codes[row]).any():
            cause = f"the key {quoted(cell)} stands in {other.row(first)} too"
            raise remarks.fatal(cause, f"{name}, {other.row(row)}")
    match.pop("", None)
    rows = grid.map(lambda cell: match.get(value_key(cell), -1), np.s_[:, left], np.int32)
    rows[:header], rows[header] = -1, top
    if len(lost := pd.unique(grid[header:, left][rows[header:] < 0])) and (lost != "").any():
        remarks.note(f"{name!r} has no row for {listing(map(quoted, lost[lost != '']))}")
    columns = [
        j for j, key in enumerate(theirs) if j != right and key not in own and key[0] != "\0"
    ]
    width = grid.codes.shape[1]
    check_limit(remarks.source, len(grid) * (width + len(columns)), "cells")
    coder = Coder(remarks.source)
    coder.codes(grid.values)
    added = np.pad(coder.codes(other.values)[other.codes[:, columns]], [(0, 1), (0, 0)])
    return replace(
        grid,
        codes=np.hstack([grid.codes, added[rows]]),
        values=np.fromiter(coder, object),
        joined={**grid.joined, **dict.fromkeys(range(width, width + len(columns)), left)},
    )


def chosen_rows(grid: Grid, options: FileSource, remarks: Remarks) -> Grid:
    """Keep the rows down to each heading of `where`, and those below it with a wanted value."""
    for heading, wanted in options.where.items():
        headed = grid.map(lambda cell: bare_key(cell_text(cell)) or None, np.s_[:SEARCHED])
        if not (headed := headed == bare_key(heading)).any():
            raise remarks.fatal(f"`where` names {quoted(heading)}, which heads no column")
        header = int(headed.any(axis=1).argmax())
        below, keys = grid.codes[header + 1 :, headed[header]], grid.values.copy()
        keys[:] = [value_key(cell) for cell in keys]
        kept = np.zeros(len(below), bool)
        for value in several(wanted):
            if not (matches := (keys == value_key(value))[below].any(axis=1)).any():
                present = listing(map(quoted, grid.values[pd.unique(below[:, 0])]), most=20)
                raise remarks.fatal(
                    f"`where`: no row has {quoted(value)} under {quoted(heading)}, only {present}"
                )
            kept |= matches
        remarks.note(f"`where` kept {kept.sum():,} of {len(kept):,} rows under {quoted(heading)}")
        grid = grid.only(np.r_[np.ones(header + 1, bool), kept])
    return grid


def _within(grid: Grid, cell_range: str | None, remarks: Remarks) -> Grid:
    """Empty the cells outside a range, so that others keep their letters. Drop empty rows."""
    if cell_range:
        left, top, right, bottom = CELL_RANGE.findall(cell_range)[0]
        first, last = sorted(column_number(letters.encode()) for letters in (left, right))
        low, high = sorted([int(top or 0), int(bottom) if bottom else np.inf])
        codes = grid.codes[:, :last].copy()
        codes[:, : first - 1] = 0
        codes[(grid.row_numbers < low) | (grid.row_numbers > high)] = 0
        grid = replace(grid, codes=codes)
    if not len(grid := grid.only(grid.codes.any(axis=1))):
        raise remarks.fatal(
            f"{f'`cell_range` {cell_range}' if cell_range else 'the file'} is empty"
        )
    return grid
