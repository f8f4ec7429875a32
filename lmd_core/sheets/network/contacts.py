"""What a driver needs to know of a shop: its address, its phone and a note."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping

from lmd_core.geography.countries import country_at
from lmd_core.model.network import CONTACTS, Place
from lmd_core.sheets.values.cells import ERROR_CELL

Contacts = dict[str, str]

LONGEST = 300
_NOTHING = re.compile(r"[-–—0. ]*|#(N/A|YOK|REF!|BAŞV!|VALUE!|DEĞER!)|n/a|nan|null", re.IGNORECASE)
_ROUNDED = re.compile(r"\d([.,]\d+)?e\+\d+", re.IGNORECASE)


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
    whole = turkish_phone(phone)
    return whole if whole != phone and country_at(shop.lat, shop.lon) == "TR" else phone


def turkish_phone(phone: str) -> str:
    return ("+" if len(phone) == 12 else "0") + phone if re.fullmatch(r"(90)?[2-58]\d{9}", phone) else phone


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
