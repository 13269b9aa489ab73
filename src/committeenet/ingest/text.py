"""Delimited text: its encoding, its separator and its rows."""

import codecs
import csv
import io
import re
from collections import deque
from contextlib import suppress
from functools import partial
from itertools import chain, compress, islice

import numpy as np

from committeenet.config.sources import FileSource
from committeenet.core.plurals import listing
from committeenet.ingest.dates import is_date
from committeenet.ingest.grid import SEARCHED, Coder, Grid
from committeenet.ingest.limits import check_limit
from committeenet.ingest.remarks import Remarks

# In order of preference: a file with semicolons often has commas in its numbers too.
SEPARATORS = ("\t", ";", "|", ",")
_BATCH = 500
_NO_TABLE = "this is not a CSV, TSV, Excel, Stata, Parquet, JSON or R file"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = "cp1250 cp1251 cp1253 cp1254 cp1257 cp932 gbk big5 cp949 mac_roman"
_UTF8_ACCENT = re.compile(rb"[\xc3-\xc5][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
# How Python keeps a byte that it cannot decode, and that byte in Windows-1252.
_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_STRAY_WORD = re.compile(r"(?<![A-Za-z])[A-Za-z]*+[\udc80-\udcff][A-Za-z\udc80-\udcff]*")
# What another code page looks like when it is read as Windows-1252.
_NOT_WESTERN = re.compile(
    r"[^A-Za-zÀ-ÿŠšŽžŒœŸ£€¥§°±ªº«»©®·´–—‘’“”„…•\xa0]"
    r"|[À-ÿ]{4}|^[^A-Za-z]*[À-ÿ][^A-Za-z]*[À-ÿ][^A-Za-z]*$|[a-z][À-ÖØ-ÞŠŽŒŸ]"
    r"|[£¥][a-z]{3}|\w[£¥§±«»©®“”„…•]\w"
)


def text_grid(data: bytes, options: FileSource, remarks: Remarks) -> Grid:
    """Split text into rows. A row is a spreadsheet's: a line break in a cell starts none."""
    data = as_utf8(data, options.encoding, remarks).rstrip(b"\x1a")
    sample = data[:200_000].decode(errors="ignore")
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", sample[:2000])) > len(sample[:2000]) / 20:
        raise remarks.fatal(_NO_TABLE)
    if re.match(r"\ufeff*\s*<(!doctype|html|\?xml|table|head|meta)", sample[:200], re.IGNORECASE):
        raise remarks.fatal("this is a web page, not a table; download it again as CSV or Excel")
    start = re.findall(r'(?i)^(\ufeff*(?:"?sep=(.)"?[ \t,;]*(?=[\r\n]))?)', sample)[0]
    separator = options.separator or start[1] or _likely_separator(sample[len(start[0]) :])
    if separator in '"\r\n':
        raise remarks.fatal(f'`separator` is a character such as ";" or "\\t", not {separator!r}')
    breaks = max(data.count(b"\r"), data.count(b"\n"))
    check_limit(remarks.source, data.count(separator.encode()) + breaks, "cells")
    stream = io.TextIOWrapper(io.BytesIO(data), "utf-8", newline="")
    stream.read(len(start[0]))
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True, strict=True)
    coder, blocks, widths, numbers = Coder(remarks.source), [], [], []
    rows: list[list[str]] = []
    lines, done = {1: 1}, 0
    try:
        for row in islice(reader, SEARCHED):
            rows.append(row)
            lines[reader.line_num + 1] = len(rows) + 1
        # R's write.table gives the quoted names of the rows no heading.
        is_from_r = separator in " \t" and re.match(r'".*"\r?\n"', sample)
        if is_from_r and {len(row) for row in rows[1:] if row and row[-1]} == {len(rows[0]) + 1}:
            rows[0].insert(0, "")
        while rows:
            kept = np.fromiter(map(any, rows), bool)
            own = list(compress(rows, kept.tolist()))
            widths.append(np.fromiter(map(len, own), np.int32))
            numbers.append(np.flatnonzero(kept).astype(np.int32) + done + 1)
            blocks.append(coder.block(chain.from_iterable(own), widths[-1]))
            done, rows = done + len(rows), []
            rows.extend(islice(reader, _BATCH))
    except csv.Error as error:
        cause = "a quotation mark is not closed where its cell ends"
        if "field limit" in str(error):
            cause = f"a cell is longer than {csv.field_size_limit():,} characters, or {cause}"
        raise remarks.fatal(cause, f"row {done + len(rows) + 1}") from None
    if not blocks:
        raise remarks.fatal("the file is empty")
    return coder.grid(
        blocks, np.hstack(numbers), separator=separator, widths=np.hstack(widths), lines=lines
    )


def as_utf8(data: bytes, encoding: str | None, remarks: Remarks) -> bytes:
    declared = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    name = declared or _unmarked_utf16(data) or "utf-8"
    try:
        if name != "utf-8":
            return data.decode(name).encode()
        # Checked in pieces, since a large file's text may take four times its bytes.
        with suppress(UnicodeDecodeError):
            pieces = iter(partial(io.BytesIO(data).read, 1 << 22), b"")
            deque(codecs.iterdecode(pieces, name), maxlen=0)
            return data
        return data.decode(name).encode()
    except UnicodeDecodeError as error:
        place = f"row {len((data[: error.start] + b'.').splitlines())}"
        if name != "utf-8" or declared:
            raise remarks.fatal(f"the text is not valid {name}; save it as UTF-8", place) from None
        return _windows_text(data, place, remarks).encode()
    except (LookupError, ValueError):
        cause = f"`encoding` {name!r} is not known; try utf-8, cp1252 or cp1250"
        raise remarks.fatal(cause) from None


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) <= len(data[:400]) / 4:
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _windows_text(data: bytes, place: str, remarks: Remarks) -> str:
    if b"\x00" in data[:2000]:
        raise remarks.fatal(_NO_TABLE)
    # A file that was edited on two systems holds both encodings.
    text = data.decode("utf-8" if _UTF8_ACCENT.search(data) else "ascii", "surrogateescape")
    strays = dict.fromkeys(_STRAY_WORD.findall(text))
    words = [word.translate(_AS_WESTERN) for word in strays]
    if any(_NOT_WESTERN.search(word) for word in words):
        from charset_normalizer import from_bytes

        pages = _code_pages(data)
        best = from_bytes(data[:1_000_000], cp_isolation=_CODE_PAGES.split()).best()
        shown = ", ".join(f"{page} gives {word!r}" for page, word in pages.items())
        raise remarks.fatal(
            "the text is neither UTF-8 nor Western European; save it as UTF-8, or name its code "
            f"page in `encoding`{shown and f' ({shown})'}",
            place,
            encoding=[*filter(None, [best and best.encoding]), *pages],
        )
    remarks.note(
        f"not UTF-8, so read as Windows-1252, which gives {listing(map(repr, words))}; "
        "if that is wrong, set `encoding`"
    )
    text = text.translate(_AS_WESTERN)
    if text.encode("cp1252", "replace") == data:
        remarks.inferred["encoding"] = "cp1252"
    return text


def _code_pages(data: bytes) -> dict[str, str]:
    """Show one word in each code page that fits. A few names are too little to guess from."""
    from charset_normalizer import from_bytes

    word = re.findall(rb"[A-Za-z]{0,20}[\x80-\xff][^\x00-/;]{0,20}", data[:1_000_000])[:1]
    found = from_bytes(b"".join(word), cp_isolation=_CODE_PAGES.split(), threshold=0.5)
    return {match.encoding: str(match) for match in found if str(match).isalpha()}


def _likely_separator(sample: str) -> str:
    lines = list(islice(io.StringIO(sample, newline=""), 200))

    def score(separator: str) -> int:
        try:
            rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        except csv.Error:
            return 0
        # Only the true separator leaves dates standing alone.
        return sum(1 + any(is_date(c.strip()) for c in row[:50]) for row in rows if len(row) > 1)

    if score(best := max(SEPARATORS, key=score)):
        return best
    # Names hold spaces too, so spaces must make every line a row of three cells or more.
    rows = csv.reader(filter(str.strip, lines[:-1]), delimiter=" ", skipinitialspace=True)
    with suppress(csv.Error):
        widths = set(map(len, rows))
        return " " if widths and min(widths) >= max(3, max(widths) - 1) else best
    return best
