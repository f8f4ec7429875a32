"""What English and Turkish headers mean. Within a role, earlier names win."""

import re
from collections.abc import Iterable

from lmd_core.model.network import CONTACTS
from lmd_core.sheets.cells import header_words, words
from lmd_core.sheets.quantities import Evidence, name_evidence

_SHOP = "cdp|nokta|teslimat noktasi|teslim noktasi|shop|store|point|pickup point|magaza|sube|bayi|location|site"
_ID = "id|code|kodu|kod|no|nr|numarasi|number|ref"
# Others to whom boxes go. A customer may also be the person who collects them, so these rank last.
_PARTY = (
    "cari|cari hesap|musteri|customer|client|account|branch|outlet|locker|dealer|acente|firma|company|destination|"
    "lokasyon|place|station|istasyon|stop|durak|node|ship to|pudo|pick up point|(delivery|drop|drop off|service) point"
)
NAMES = {
    "cdp": [
        rf"({_SHOP}) ?({_ID})", "cdp", "kod|kodu|code", "id", _SHOP, rf"({_PARTY}) ?({_ID})", _PARTY,
        rf"\w+ ({_SHOP})( ({_ID}))?", "feature id",
    ],
    "name": [
        rf"({_SHOP}) ?(name|adi|ismi)",
        "name|ad|adi|isim|unvan",
        r"(?!(il|ilce|mahalle|county|district|province|sevkiyat|shipment|musteri|customer|alici|recipient|urun|product|"
        r"item|first|last) )\w+ (name|adi|ad|isim|ismi|unvani?)",
        "city|town|sehir|il adi|il",
    ],
    "lat": [r"(cdp |gps )?(lat|latitude|enlem)( (deg|degrees|derece|n|y|wgs ?84))?", r"\w+ (lat|latitude|enlemi?)"],
    "lon": [
        r"(cdp |gps )?(lon|lng|long|longitude|boylam)( (deg|degrees|derece|e|x|wgs ?84))?",
        r"\w+ (lon|lng|longitude|boylami?)",
    ],
    "position": [
        r"coordinates?|coords|koordinat(lar|i)?|konum|position|gps|lat(itude)? ?(lon|lng|long|longitude)|enlem boylam"
    ],
    "role": ["role|rol|rolu"],
    "capacity": ["(l cdp |hub )?(capacity|kapasite|kapasitesi)( boxes| koli)?"],
    "opening_cost": ["opening ?cost|acilis maliyeti|acma maliyeti"],
    "hours": [
        "(opening|open|business|working|shop|store|delivery|receiving|operating|trading) ?(hours|times)|"
        "(calisma|acilis|acik|mesai|teslimat|teslim|kabul)( oldugu)? saat(leri|ler| araligi)|calisma saati|mesai|"
        "(delivery |time )window|saat araligi",
        "hours|saatler",
    ],
    "opens": ["opens?( (at|time|from))?|opening( (time|hour))?|acilis( saati)?"],
    "closes": ["closes?( (at|time))?|closing( (time|hour))?|open until|kapanis( saati)?"],
    "service_minutes": [
        "(service|stop|unloading|servis|hizmet|bosaltma)( (time|duration|suresi))? (minutes|mins?|dakika(si)?|dk)"
    ],
    "shipment": ["(shipment|sevkiyat|sevk)( (name|no|id|adi|number|numarasi|kodu))?"],
    "date": [
        r"(planned |requested |scheduled |planlanan )?(deliver\w*|ship\w*|dispatch|teslim\w*|sevk\w*|dagitim|termin) ?"
        r"(date|day|date ?time|on|tarihi?|gunu?|zamani)|termin|deliver(y|ed)? (at|by)",
        "date|tarihi?|date ?time|time ?stamp|tarih saat|tarih ve saat|datum|day|gun|weekday|day of week|haftanin gunu",
    ],
}  # fmt: skip
MEASURES = ("kg", "desi")
ROLES = (*NAMES, "boxes", *MEASURES, *CONTACTS)
AREA = re.compile("city|town|sehir|il adi|il")

_ADDRESS = re.compile(r"\b(address\w*|adres\w*|street|sokak|cadde|mahalle\w*|post ?code|postal|zip|posta kodu)\b")
_UNIT = re.compile(r"box(es)?|koli|adet|pcs|units?|birim|deg(rees)?|derece|km|tl|try|eur|usd|")
_TOTAL = re.compile(r"\b(total|totals|subtotal|toplam|toplami|sum)\b")
_WITH_TOTAL = {"grand", "sub", "week", "weekly", "boxes", "genel", "ara", "hafta", "haftalik", "koli", "adet"}


def ranked_columns(header: list[str], role: str) -> list[list[int]]:
    """The columns whose names fit a role, in groups from the best name down."""
    forms = [(words(cell), header_words(cell)) for cell in header]
    groups, seen = [], set[int]()
    for pattern in NAMES[role]:
        found = [column for column, texts in enumerate(forms) if any(re.fullmatch(pattern, text) for text in texts)]
        if fresh := [column for column in found if column not in seen]:
            groups.append(fresh)
            seen.update(fresh)
    return groups


def match_roles(header: list[str]) -> dict[str, list[int]]:
    """For each role that the header names, the columns with its best name: more than one is a tie."""
    roles: dict[str, list[int]] = {}
    for role in NAMES:
        taken = {column for columns in roles.values() for column in columns}
        groups = ([column for column in group if column not in taken] for group in ranked_columns(header, role))
        if found := next(filter(None, groups), None):
            roles[role] = found[:1] if role == "name" else found
    return roles


def names_boxes(header: str) -> bool:
    return name_evidence(header)[0] in (Evidence.BOXES, Evidence.WEAK)


def names_shipment(header: str) -> bool:
    return name_evidence(header)[0] is Evidence.SHIPMENT


def names_other_numbers(header: str) -> bool:
    return name_evidence(header)[0] is Evidence.AGAINST


def names_address(header: str) -> bool:
    return bool(_ADDRESS.search(text := header_words(header))) and "mail" not in text


def are_units(cells: Iterable[str]) -> bool:
    """As in a second header row: a unit, words in brackets, or a dash in each cell."""
    return all(_UNIT.fullmatch(words(cell)) or re.fullmatch(r"\(\D*\)|\[\D*]", cell) for cell in cells)


def is_totals_label(text: str) -> bool:
    """Genel toplam is one, but Total Şişli may be a shop."""
    return says_total(text) and set(_TOTAL.sub("", words(text)).split()) <= _WITH_TOTAL


def says_total(text: str) -> bool:
    return bool(_TOTAL.search(words(text)))


def names_party(header: str) -> bool:
    return bool(re.fullmatch(rf"({_PARTY})( ?({_ID}))?", header_words(header)))


def names_shop_name(header: str) -> bool:
    return bool(re.fullmatch(NAMES["name"][0], header_words(header)))
