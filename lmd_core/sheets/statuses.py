"""Whether a column says that some rows are not to be delivered."""

import re
from collections.abc import Collection

from lmd_core.sheets.cells import header_words, words

MOST_UNNAMED_VALUES = 12

_STATUS = re.compile(r"\b(status|statu\w*|durum\w*|stage|asama\w*|(order|delivery|shipment) state)\b")
_KIND = re.compile(
    r"\b(type|kind|tipi?|turu?|islem\w*|hareket\w*|direction|yon|action|operation|task|job|flow|state)\b"
)
# The kind of these says nothing of whether a box ships.
_OTHER_KINDS = re.compile(r"\b(store|shop|point|location|magaza|sube|nokta|park|box|koli|vehicle|arac|pay\w*|odeme)\b")
_OFF = (
    r"cancel\w*|iptal\w*|return\w*|iade\w*|refund\w*|void\w*|reject\w*|reddedil\w*|delet\w*|silin\w*|storn\w*|annul\w*|"
    r"retour\w*|rma|on hold|do not \w+|vazgec\w*"
)
_NOT_DELIVERED = re.compile(rf"\b({_OFF})\b")
_OTHER_WAY = re.compile(
    r"\b(pick ?up(?! (point|shop|store))|collect\w*|toplama|alim|alis|geri|inbound|reverse|credit|draft|taslak|quote|"
    r"teklif|test|hold|closed|kapali|inactive|pasif|failed|delivered|teslim edildi|teslim alma)\b"
)
_FLAG = re.compile(
    rf"(is |was )?({_OFF}|hold|active|aktif|pasif|delivered|shipped|skip|exclude\w*)( (at|on|mi|mu|flag|date|tarihi))?"
)
_SHIPS = re.compile(
    r"((order|siparis) )?(ready|hazir|hazirlandi|new|yeni|open|acik|confirmed|onayl(i|andi)|approved|accepted|active|"
    r"aktif|ok|paid|odendi|packed|paketlendi|picked|toplandi|invoiced|faturalandi|released|scheduled|planned|planlandi|"
    r"unfulfilled|valid|normal|(ready (to|for)|to|to be|awaiting) (ship|deliver|dispatch)\w*|"
    r"(sevke|sevkiyata|kargoya|teslimata|gonderime) hazir|(sevk|teslim) edilecek|delivery|deliver|teslimat|sale|satis)"
)
_NO = ("", "0", "no", "n", "false", "hayir", "h", "yanlis")


def needs_asking(header: str, values: Collection[str]) -> bool:
    """In a status column any value may mean "do not deliver", unless it is known not to. Elsewhere a word must."""
    title = header_words(header)
    if _FLAG.fullmatch(title):
        return not all(seems_to_ship(header, value) for value in values)
    if _STATUS.search(title):
        plain = {words(value) for value in values}
        return any(map(_says_no, plain)) or (len(plain) > 1 and not all(map(_SHIPS.fullmatch, plain)))
    if _KIND.search(title) and not _OTHER_KINDS.search(title):
        return any(_says_no(words(value)) for value in values)
    short = (words(value) for value in values if value.count(" ") < 3)
    return len(values) <= MOST_UNNAMED_VALUES and any(map(_NOT_DELIVERED.search, short))


def seems_to_ship(header: str, value: str) -> bool:
    """Only ever a suggestion."""
    title, text = header_words(header), words(value)
    if _FLAG.fullmatch(title):
        return (text in _NO) != bool(re.search("active|aktif", title))
    return not _says_no(text) and not re.search(r"\b(shipped|completed?|tamamlandi|fulfilled|kargolandi)\b", text)


def is_flag(header: str) -> bool:
    return bool(_FLAG.fullmatch(header_words(header)))


def _says_no(text: str) -> bool:
    return bool(_NOT_DELIVERED.search(text) or _OTHER_WAY.search(text))
