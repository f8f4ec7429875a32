"""What a driver needs to know of a shop: its address, its phone and a note."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from lmd_core.model.network import CONTACTS
from lmd_core.sheets.cells import header_words

Contacts = dict[str, str]

_OF_SHOP = r"((cdp|nokta|shop|store|point|magaza|sube|bayi|delivery|teslimat|teslim|driver s?|surucu|sofor) ?)?"
NAMES = {
    "address": _OF_SHOP + r"((full |street |acik )?(address|addr|adres|adresi)( (1|line 1|satiri))?|street)",
    "phone": _OF_SHOP
    + r"(contact |irtibat |cep )?(phone|telephone|tel|telefon|telefonu|gsm|mobile)( (no|nr|number|numarasi))?",
    "note": _OF_SHOP + r"(notes?|not|notu|notlar|notlari|remarks?|comments?|instructions?|talimat|aciklama|aciklamasi)",
}
LONGEST = 300


def find_contacts(titles: Sequence[str], taken: Collection[int], chosen: Collection[str]) -> dict[str, int]:
    """The column of each, among those that are not `taken`. The planner has settled the roles that are `chosen`."""
    free = {column: header_words(title) for column, title in enumerate(titles) if column not in taken}
    found = {role: [column for column, title in free.items() if re.fullmatch(NAMES[role], title)] for role in CONTACTS}
    return {role: columns[0] for role, columns in found.items() if columns and role not in chosen}


def tidy(text: str) -> str:
    return " ".join(text.split())[:LONGEST]


class ContactsReader:
    """For a sheet that may have a row for each order."""

    def __init__(self, roles: Mapping[str, int]) -> None:
        self.roles = [role for role in CONTACTS if role in roles]
        # By role, shop and, for a note, shipment: the texts, each once.
        self.texts: dict[tuple[str, str, str], dict[str, None]] = defaultdict(dict)

    def add(self, role: str, cdp: str, shipment: str, text: str) -> None:
        if text and len(known := self.texts[role, cdp, shipment * (role == "note")]) < 10:
            known[tidy(text)] = None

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
                found[name].setdefault(cdp, {})[role] = tidy("; ".join(texts))
        return {name: shops for name, shops in found.items() if shops}
