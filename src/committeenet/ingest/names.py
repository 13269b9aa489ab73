"""When two spellings are one name."""

import re
import unicodedata

# Zero-width marks and soft hyphens arrive with text pasted from web pages.
_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff\x00"))
_PLAIN = str.maketrans("’‘ʼ‐‑–—", "'''----")
_ACCENT, _WORD = re.compile("[\u0300-\u036f]"), re.compile(r"[^\W_]+")


def tidy_name(name: str) -> str:
    """Return the name as it is shown: composed accents, single spaces, no invisible marks."""
    if not name.isascii() or "\x00" in name:
        name = unicodedata.normalize("NFC", name.translate(_INVISIBLE))
    return " ".join(name.split())


def name_key(name: str) -> str:
    """Return the form under which two spellings are one member.

    Case, spacing, Unicode form and the style of apostrophes and hyphens are ignored. Accents
    are not: Muller and Müller may be two people.
    """
    if name.isascii():
        return tidy_name(name).lower()
    folded = unicodedata.normalize("NFKC", tidy_name(name)).casefold()
    return unicodedata.normalize("NFKC", folded).translate(_PLAIN)


def bare_key(text: str) -> str:
    """Return the words alone, without accents or punctuation: the key of headings and keywords."""
    return " ".join(_WORD.findall(_ACCENT.sub("", unicodedata.normalize("NFKD", name_key(text)))))
