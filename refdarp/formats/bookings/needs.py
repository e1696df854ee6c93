"""What a cell says that a rider needs: a wheelchair place, a stretcher, or seats for companions.

A code such as `W` or `ST` has a meaning only in a column about mobility. A word such as
`wheelchair` has a meaning anywhere. `kind_of` reads the first, and `aid_in` finds the second.
"""

import re
import unicodedata
from functools import lru_cache

WHEELCHAIR, STRETCHER = "wheelchair", "stretcher"
ON_FOOT = "ambulatory"
NO_AID = "no aid"  # the cell, such as `door to door`, neither asks for an aid nor rules one out
YES = {"yes", "y", "true", "x", "✓", "✔", "ja", "oui", "si", "sí", "wahr", "vrai"}
_NO = {"no", "n", "false", "nein", "non", "falsch", "faux"}

AID_WORDS = {
    WHEELCHAIR: "wheelchair|powerchair|scooter|wch[rsc]?|wcv|wav|[bemptx]?wc|rollstuhl|rolstoel",
    STRETCHER: "stretcher|gurney|strc?h|stcr",
}
WHEELCHAIR_TYPES = "manual|power(?:ed)?|electric|elec|motori[sz]ed"
AID_DETAILS = (
    f"{WHEELCHAIR_TYPES}|standard|std|regular|bariatric|oversized?|extra|wide|large|xl|heavy|duty"
    "|mobility|own|accessible|bound|van|vehicle|lift|ramp|space|place|transport"
)
RELATIVE = "husband|wife|spouse|partner|son|daughter|mother|father|sister|brother|friend"
COMPANION = "escort|attendant|companion|carer|caregiver|pca|aide|chaperone?|guest"

# Whole cells. A0130 and the like are the HCPCS codes with which brokers in the USA bill a ride.
_CODES = {
    WHEELCHAIR: f"wh?|whc|whl|chair|sc|xw|liftvan|paralift|ambulette|{WHEELCHAIR_TYPES}|a0130",
    STRETCHER: "st|str|stret|gur|litter|t2005",
    ON_FOOT: "a|am|a0100|a0120|t2003",
}
_WALKS = "ambula(?:tory|nt)|ambu?|walk(?:s|ing|on)?|seat(?:ed)?"
_CANNOT_WALK = r"\b(?:nonamb|ambulette|paralift|(?:cannot|can t|unable to) walk|lift (?:van|req))"
_NEUTRAL = (
    "n|no|none|standard|std|regular|sedan|car|taxi|cab|livery|bus|van|minivan|walker|rollator|frame"
    "|zimmer|cane|stick|crutch(?:es)?|oxygen|o2|service|guide|animal|dog|blind|deaf|curb|kerb|door|hand"
    "|to|through|thru|c2c|d2d|ctc|dtd|and|with|w|needs?|needed|required|uses?|user|only"
)
_NEGATION = re.compile(
    r"\b(?:no|not|non|without|never|doesn t)(?: (?:longer|need|needs|use|uses|require|in|an?))*"
    r" \w+|\b\w+ (?:is )?(?:not (?:needed|required)|no$|none$|n$)"
)
# After one of these, a word such as wheelchair or Gurney belongs to the name of a place.
_PLACE = (
    r"clinic|services?|cent(?:re|er)|entrance|ramp|shop|repairs?|st|street|rd|road|lane|ln|ave"
    r"|avenue|drive|way|close|court|house|\d{2,}\w*"
)
_NUMBERS = {"one": 1, "two": 2, "three": 3, "four": 4}
_HOW_MANY = f"(?P<count>[1-9]|{'|'.join(_NUMBERS)})"
_WHO = f"(?:{COMPANION}|(?:extra|additional) (?:passenger|rider))s?"
_COMPANIONS = [
    re.compile(pattern)
    for pattern in (
        rf"\b{_HOW_MANY} {_WHO}\b",
        rf"(?:^|(?<=[a-z] ))plus {_HOW_MANY}$",
        rf"\b(?:travel\w*|rid\w+|com\w+|brings?|bringing) (?:with )?(?:his |her )?(?:{RELATIVE})$",
        rf"(?<!lives )(?<!leave )\b(?:with|w|plus|and|brings?|bringing|needs?|requires?|has)"
        rf" (?:an? |his |her |their )?{_WHO}\b(?! to\b)",
        rf"^{_WHO}$|\b{_WHO} (?:is |will )?(?:required|needed|rid\w+|travel\w*|com\w+)\b",
        r"\baccompan(?:ied|ies|ying|y)\b|\b(?:rid\w+|travel\w*|coming) (?:along|too)\b",
    )
]


@lru_cache(maxsize=4096)
def count_in(cell: str) -> int | None:
    """Return the count that a whole cell states. Yes is 1, and no is 0."""
    if cell.casefold() in YES or cell.casefold() in _NO:
        return 1 if cell.casefold() in YES else 0
    count = re.fullmatch(r"\+?([0-9]{1,9})(?:[.,]0+)?", cell)
    return int(count[1]) if count else None


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """Return the words of a heading or a cell in lower case, with one space between them.

    >>> from refdarp.formats.bookings.needs import words_of
    >>> words_of("Wheel-chair (W/C) + escort(s)"), words_of("apptDate")
    ('wheelchair wc plus escort', 'appt date')
    """
    text = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:1000]))
    text = re.sub(r"\(s\)|['\u2019]s\b", "", text.casefold()).replace("+", " plus ")
    words = " ".join(re.findall(r"[^\W_]+", re.sub(r"\b(\w)/(\w)\b", r"\1\2", text)))
    words = re.sub(r"\bw ?chair", "wheelchair", words)
    return re.sub(r"\b(wheel|power|pick|drop|non) (chair|up|off|amb)", r"\1\2", words)


def has_word(pattern: str, text: str) -> bool:
    """Return whether a pattern is found in the `words_of` a heading or a cell."""
    return re.search(pattern, words_of(text)) is not None


def is_negative(cell: str) -> bool:
    """Return whether a cell says no, as `0` and `Not required` do."""
    return count_in(cell) == 0 or has_word(r"^(?:no|not|none|nil)\b", cell)


def kind_of(cell: str) -> str | None:
    """Return the kind of mobility that a whole cell states, or None if a word is unknown.

    >>> from refdarp.formats.bookings.needs import kind_of
    >>> [kind_of(cell) for cell in ("Power Wheelchair", "AM", "Door to door", "Folding WC")]
    ['wheelchair', 'ambulatory', 'no aid', None]
    """
    text = words_of(cell)
    for pattern in _COMPANIONS:
        text = pattern.sub("", text)
    words = text.split()
    for kind, codes in _CODES.items():
        if re.fullmatch(codes, "".join(words)):
            return kind
    stated, other = set(), []
    for word in words:
        kinds = {**AID_WORDS, ON_FOOT: _WALKS}.items()
        found = [kind for kind, names in kinds if re.fullmatch(f"(?:{names})s?", word)]
        stated.update(found)
        if not found:
            other.append(word)
    known = f"{_NEUTRAL}|{AID_DETAILS}" if stated else _NEUTRAL
    if len(stated) > 1 or not all(re.fullmatch(known, word) for word in other):
        return None
    if stated and not {"n", "no", "none"}.isdisjoint(other):
        return None if ON_FOOT in stated or aid_in(cell) else NO_AID
    return stated.pop() if stated else NO_AID


@lru_cache(maxsize=4096)
def aid_in(text: str) -> str | None:
    """Return the aid that free text mentions as a rider's.

    >>> from refdarp.formats.bookings.needs import aid_in
    >>> [aid_in(text) for text in ("Now uses a W/C", "no wheelchair", "12 Gurney Road")]
    ['wheelchair', None, None]
    """
    for clause in _clauses(text):
        if re.search(_CANNOT_WALK, clause) and not re.search(AID_WORDS[STRETCHER], clause):
            return WHEELCHAIR
        for aid, names in reversed(AID_WORDS.items()):
            if re.search(rf"(?<!dr )\b(?:{names})s?\b(?! (?:accessible )?(?:{_PLACE})\b)", clause):
                return aid
    return None


@lru_cache(maxsize=4096)
def companions_in(text: str) -> int:
    """Return how many companions free text mentions as travelling.

    >>> from refdarp.formats.bookings.needs import companions_in
    >>> [companions_in(text) for text in ("WC + escort", "2 PCAs", "Call her carer", "no escort")]
    [1, 2, 0, 0]
    """
    for clause in _clauses(text):
        for found in filter(None, (pattern.search(clause) for pattern in _COMPANIONS)):
            count = found.groupdict().get("count", "1")
            return _NUMBERS.get(count) or int(count)
        if everybody := re.search(r"\b([2-9]) (?:passengers|riders|people|pax)\b", clause):
            return int(everybody[1]) - 1
    return 0


@lru_cache(maxsize=4096)
def _clauses(text: str) -> list[str]:
    """Return the words of each clause, without the things that it denies."""
    clauses = re.split(r"[,;!]|(?<!\b[Dd]r)\. | - ", text[:1000])
    return [_NEGATION.sub("", words_of(clause)).strip() for clause in clauses]
