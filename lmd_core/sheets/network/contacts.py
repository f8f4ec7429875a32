"""What a driver needs to know of a shop: its address, its phone and a note."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from lmd_core.model.network import CONTACTS, Place
from lmd_core.sheets.network.region import country_of
from lmd_core.sheets.values.cells import ERROR_CELL, header_words

Contacts = dict[str, str]

_OF_SHOP = r"((cdp|nokta|shop|store|point|magaza|sube|bayi|delivery|teslimat|teslim|driver s?|surucu|sofor) ?)?"
NAMES = {
    "address": _OF_SHOP + r"((full |street |acik )?(address|addr|adres|adresi)( (1|line 1|satiri))?|street)",
    "phone": _OF_SHOP + r"(contact |irtibat |iletisim |yetkili |cep |mobile )?"
    r"(phone|telephone|tel|telefon|telefonu|gsm|mobile|cep) ?(no|nr|number|numarasi)?( 1)?",
    "note": _OF_SHOP + r"(notes?|not|notu|notlar|notlari|remarks?|comments?|instructions?|talimat|aciklama|aciklamasi)",
}
LONGEST = 300
_NOTHING = re.compile(r"[-–—0. ]*|#(N/A|YOK|REF!|BAŞV!|VALUE!|DEĞER!)|n/a|nan|null", re.IGNORECASE)
_ROUNDED = re.compile(r"\d([.,]\d+)?e\+\d+", re.IGNORECASE)


def find_contacts(titles: Sequence[str], taken: Collection[int], chosen: Collection[str]) -> dict[str, int]:
    """The column of each, among those that are not `taken`. The planner has settled the roles that are `chosen`."""
    free = {column: header_words(title) for column, title in enumerate(titles) if column not in taken}
    found = {role: [column for column, title in free.items() if re.fullmatch(NAMES[role], title)] for role in CONTACTS}
    return {role: columns[0] for role, columns in found.items() if columns and role not in chosen}


def tidy(text: str, role: str) -> str:
    """Blank for what stands for nothing: a dash, a failed look-up, or a phone whose digits Excel rounded away."""
    if text == ERROR_CELL or _NOTHING.fullmatch(text) or (role == "phone" and _ROUNDED.fullmatch(text)):
        return ""
    text = " ".join(text.split())
    if role == "phone" and re.fullmatch(r"\d+[.,]0+", text):
        return re.split("[.,]", text)[0]
    return text if len(text) <= LONGEST else text[: LONGEST - 1] + "…"


def dialable(phone: str, shop: Place) -> str:
    """A Turkish phone that was saved as a number gets back its 0 or +. Elsewhere it is not known what was lost."""
    if re.fullmatch(r"(90)?[2-58]\d{9}", phone) and country_of(shop) == "Turkey":
        return ("+" if len(phone) == 12 else "0") + phone
    return phone


class ContactsReader:
    """For a sheet that may have a row for each order."""

    def __init__(self, roles: Mapping[str, int]) -> None:
        self.roles = [role for role in CONTACTS if role in roles]
        # By role, shop and, for a note, shipment: the texts, each once.
        self.texts: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)

    def add(self, role: str, cdp: str, shipment: str, text: str) -> None:
        if (text := tidy(text, role)) and len(known := self.texts[role, cdp, shipment * (role == "note")]) < 10:
            known[text] = None

    def customers(self) -> list[str]:
        """The roles that differ between one shop's rows, for so many shops that they are not the shops' own."""
        counts = {
            role: [len(texts) for key, texts in self.texts.items() if key[0] == role] for role in ("address", "phone")
        }
        return [role for role, found in counts.items() if 5 * sum(count > 1 for count in found) > len(found)]

    def result(self, shipments: Collection[str]) -> dict[str, dict[str, Contacts]]:
        """By shipment and shop."""
        found: dict[str, dict[str, Contacts]] = {name: {} for name in shipments}
        customers = self.customers()
        for (role, cdp, shipment), texts in self.texts.items():
            for name in () if role in customers else [shipment] if role == "note" else shipments:
                found[name].setdefault(cdp, {})[role] = tidy("; ".join(texts), role)
        return {name: shops for name, shops in found.items() if shops}
