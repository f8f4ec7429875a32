"""The columns of a fleet, and whether its rows are types or single vehicles."""

import re
from collections.abc import Mapping, Sequence

from lmd_core.messages import _
from lmd_core.sheets.columns.mapping import JUDGED_ROWS, Columns, body_rows, named_columns
from lmd_core.sheets.columns.schema import Role, Schema
from lmd_core.sheets.columns.statuses import in_service, yes_or_no
from lmd_core.sheets.columns.windows import filled_cells
from lmd_core.sheets.formats.grid import Grid
from lmd_core.sheets.values.cells import header_words, id_key, most, words
from lmd_core.sheets.values.hours import is_no_time
from lmd_core.sheets.values.numbers import number
from lmd_core.sheets.values.units import DAY_HOURS, DAY_KM, PAYLOAD_KG, VOLUME_DESI, stated_unit

Cells = Mapping[int, Sequence[str]]

# Turkish, British, German, French or Italian, and Indian.
PLATE = re.compile(
    r"(0[1-9]|[1-7]\d|8[01])[ -]?[A-Z]{1,3}[ -]?\d{2,5}|[A-Z]{2}\d\d ?[A-Z]{3}|[A-ZÄÖÜ]{1,3}-[A-Z]{1,2}[ -]\d{1,4}E?|"
    r"[A-Z]{2}[ -]?\d{3}[ -]?[A-Z]{2}|[A-Z]{2}[ -]?\d\d[ -]?[A-Z]{1,3}[ -]?\d{4}",
    re.IGNORECASE,
)
_MOST = "(max|maximum|most|maks|maksimum|azami|en (fazla|cok))( (daily|gunluk))?"
_COST = "(cost|price|rate|wage|pay|maliyet|maliyeti|ucret|ucreti|fiyat|fiyati)"
_MONEY, _A_DAY = "( (tl|try|eur|usd|gbp))?", "( (per )?(day|gun))?"
_LIMITED = r"(max\w*|maks\w*|azami|en fazla|daily|gunluk|allowed)( \w+){{0,2}} ({0})|({0}) (max\w*|limit\w*|siniri)"
_HOLDS = rf"({_MOST}|vehicle|arac|capacity|cap|kapasite(si)?|load|carrying|cargo|yuk|tasima|kasa|limit|in)"
_BOXES = "(box(es)?|parcels?|packages?|cartons?|koli|paket)( (sayisi|adedi))?"
_KG, _WEIGHT = "(kgs?|t|tons?|tonnes?|lbs?)", "(weight|payload|agirlik|istiap haddi|tonaj)"
_DESI, _VOLUME = "(desi|m 3|m3|cbm|l|lt|lit(re|er)s?|cu ?ft|ft 3)", "(volume|hacim|hacmi)"
_DRIVER, _SHIFT = "(driver|sofor|surucu|kurye|courier)", "(shift|vardiya|mesai|work(ing)?|calisma|duty|available)"
_PLATE_NAMES = (
    r"((vehicle|arac|cekici) )?((licen[cs]e|number|registration) ?)?(plate|plaka|plakasi)( ?(no|number|numarasi))?|"
    r"(vehicle )?reg(istration)?( (no|number))?|vrn|vrm|kennzeichen"
)
_UNIT_NAMES = "((capacity|kapasite) )?(units?( of measure)?|uom|(olcu )?birimi?)"
_TYPE_NAMES = (
    r"((vehicle|van|truck|body|arac) ?)?(type|tipi?|turu?|cinsi?|class|sinifi?|category|kategori)( name)?|mode"
)


def _are_words(cells: Sequence[str]) -> bool:
    return not most(number(cell) is not None for cell in cells)


def _are_times(cells: Sequence[str]) -> bool:
    return not most(is_no_time(cell) and not cell.isdecimal() for cell in cells)


def _are_flags(cells: Sequence[str]) -> bool:
    return most(yes_or_no(cell) is not None for cell in cells) or not cells


FLEET_COLUMNS = Schema({
    "plate": Role(_("Plate"), takes_first=True, names=[
        _PLATE_NAMES, r"(vehicle|van|truck|fleet|unit|asset|arac|kapi) ?(id|no|nr|number|code|kodu|numarasi)",
        "id|code|kod",
    ]),
    "vehicle": Role(
        _("Type"), ["vehicle( (name|type))?|name|arac( (adi|tipi|turu))?|ad|adi|model|type"], takes_first=True
    ),
    "level": Role(
        _("Level"), ["level|seviye|kademe|duzey", "sinif|class|kind|type|tip|tipi|tur|turu|kategori"], takes_first=True
    ),
    "boxes": Role(_("Boxes"), [
        rf"({_HOLDS} )*{_BOXES}( {_HOLDS})*", "((max|vehicle|arac) )?(capacity|kapasite(si)?)( (units|adet))?",
    ]),
    "count": Role(
        _("Count"), ["count|quantity|qty|vehicles|adet|sayi|sayisi|arac (sayisi|adedi)", "number", "available"],
        r"^available$|(num|number|count|n)( of)? (available|vehicles)|(available|vehicle) (count|vehicles)|fleet size",
        fits=lambda cells: not most(number(cell) is None and (in_service(cell) is not None or PLATE.fullmatch(cell))
                                    for cell in cells),
    ),
    "available": Role(_("Available"), takes_first=True, names=[
        "(is )?(available|active)( today)?|availability|in service|(musait|aktif)( mi)?|musaitlik",
        rf"((vehicle|arac|current|{_DRIVER}) )?(status|state|durum|durumu|statu)",
    ]),
    "kg": Role(
        _("Kg"),
        [rf"(({_HOLDS}|{_WEIGHT}) )*{_KG}( {_HOLDS})*",
         rf"agirlik( kapasitesi)?|({_MOST} )?(payload|istiap haddi)( capacity)?|weight (capacity|limit)"],
        r"payload|weight|(?<!box )load|kg|tons?|tonn?a[jg]e?|yuk\w*|agirli\w*|istiap|nutzlast", PAYLOAD_KG,
    ),
    "desi": Role(
        _("Desi"), [rf"(({_HOLDS}|{_VOLUME}) )*desi( {_HOLDS})*", rf"(({_HOLDS}|{_VOLUME}) )+{_DESI}|m 3|m3|cbm"],
        "desi|volume|hacim|hacmi|m 3|cbm", VOLUME_DESI,
    ),
    "cost_per_km": Role(
        _("Cost/km"), [f"({_COST} (per )?km|(per )?km (basi(na)? )?{_COST}|tl km){_MONEY}"],
        "(variable|distance|km) cost|(cost|rate) per (distance|kilomet\\w+)",
    ),
    "cost_per_day": Role(
        _("Cost/day"),
        [f"({_COST} (per )?(day|gun)|(daily|day|fixed|gunluk|sabit|gun basi(na)?) {_COST}|tl gun){_MONEY}"],
        "(start ?up|vehicle|rental|usage) cost",
    ),
    "cost_per_hour": Role(
        _("Cost/hour"),
        [f"({_DRIVER} )?({_COST} (per )?(hour|hr|h|saat)|(hourly|per hour|saatlik|saat( basi(na)?)?) {_COST}|tl saat)"
         + _MONEY],
        "(cost|rate|price|wage) per (hour|hr)|hourly|saatlik",
    ),
    "max_trips": Role(_("Trips"), [f"({_MOST} )?(trips|sefer|tur)( (sayisi|per day))?"], r"trips|tours|runs|sefer\w*"),
    "max_km": Role(
        _("Most km"),
        [f"({_MOST}|gunluk) (km|mesafe|distance)( (km|miles|mi))?{_A_DAY}|km (limit|limiti|siniri)",
         "(max )?(range|menzil) (km|miles)"],
        _LIMITED.format(r"km|dist\w*|mesafe\w*|miles|mileage|length") + "|range|menzil\\w*", DAY_KM,
    ),
    "max_hours": Role(
        _("Most hours"),
        [f"({_MOST}|gunluk) ({_SHIFT} )?(hours|saat|saati|sure|suresi){_A_DAY}|(hours|saat) (limit|siniri)"],
        _LIMITED.format(r"hours|time|duration|shift|minutes|sure\w*|saat\w*|mesai")
        + r"|^hours$|(shift|work\w*|route) (length|hours|duration|minutes)|"
        r"(calisma|mesai|vardiya) sure\w*", DAY_HOURS,
    ),
    "max_stops": Role(
        _("Most stops"),
        [f"{_MOST} (stops|drops|deliveries|visits|tasks|durak|nokta|teslimat)( sayisi)?{_A_DAY}|"
         "(stops?|durak) (limit|limiti|siniri)"],
        r"stops|drops|durak\w*|max\w* (jobs|orders|services)",
    ),
    "phone": Role(_("Phone"), takes_first=True, names=[
        rf"({_DRIVER}( s)? )?(contact |cep |mobile )?(phone|telephone|tel|telefon|telefonu|gsm|mobile|cep)"
        r" ?(no|number|numarasi)?"
    ]),
    "driver": Role(_("Driver"), takes_first=True, names=[
        rf"(assigned )?{_DRIVER}( s)?( (full )?(name|adi?|ismi))?( soyadi?)?", "adi? soyadi?|personel", f"{_DRIVER} id"
    ]),
    "shift": Role(_("Shift"), takes_first=True, fits=lambda cells: not cells or None in map(number, cells), names=[
        rf"{_SHIFT} (hours|times?|window|saat(i|leri)?)|time window", "shift( name)?|vardiya(si)?|mesai|hours"
    ]),
    "opens": Role(_("Shift start"), fits=_are_times, names=[
        rf"{_SHIFT} (start|from|begin|baslangic\w*|baslama)( (time|saati|min|minutes))?",
        r"(earliest )?start( time)?|(baslangic|baslama|ise baslama)( saati)?|(tw|time window) start",
    ]),
    "closes": Role(_("Shift end"), fits=_are_times, names=[
        rf"{_SHIFT} (end|to|until|till|finish|bitis\w*)( (time|saati|min|minutes))?",
        r"(latest )?(end|finish)( time)?|bitis( saati)?|(tw|time window) end",
    ]),
    "hub": Role(_("Station"), takes_first=True, names=[
        r"(home |bagli (oldugu )?)?(hub|l cdp|station|istasyon|base|sube|nokta)(si)?( (id|name|code|kodu|adi))?",
        r"(home |start |bagli (oldugu )?)?(depot?|warehouse|garage|garaj)( (id|name|code|kodu|adi))?|"
        r"start(ing)? (location|point)|(baslangic|cikis) noktasi",
    ]),
    "open_route": Role(_("Open route"), ["(is )?open (route|ended)|one way|acik rota"], fits=_are_flags),
    "returns": Role(
        _("Returns to base"), [r"returns?( to (depot|start|base|hub))?|round ?trip|(depoya|geri) don\w+( mu)?"],
        fits=_are_flags,
    ),
},
    key_roles=("plate", "vehicle", "level", "boxes", "kg", "driver"),
    id_roles=("plate", "vehicle"),
    required=(("vehicle", "plate"), ("boxes", "kg", "desi")),
    unsupported=r"shifts?|vardiya\w*|mesai|(work\w*|calisma) (hours|days|saat\w*|gun\w*)|break|lunch|mola\w*|"
    r"pal+et\w*|speed|hiz|depot|hub|zones?|(start|end) (location|address|time|lat\w*|lo?ng?\w*)|open route|"
    r"available (from|until|to|days)|(cost|rate|price) per stop",
)  # fmt: skip


def fleet_columns(grid: Grid) -> Columns:
    """Where the rows may be types or vehicles, `likely_ids` holds the column that would be the plates."""
    columns = named_columns(grid, FLEET_COLUMNS)
    body, roles = body_rows(grid.head(JUDGED_ROWS), columns.header), columns.roles
    cells = {
        column: filled_cells(body, column)
        for column in range(len(columns.header.cells))
        if column not in columns.ignored
    }
    if "boxes" in roles.keys() - columns.chosen.keys():
        _move_capacity(columns, cells)
    if "plate" not in columns.chosen:
        _find_plates(columns, cells, grid.options.rows)
    if "plate" in roles and columns.chosen.get("vehicle", [roles["plate"]]) == [roles["plate"]]:
        _find_types(columns, cells)
    return columns


def names_boxes_held(title: str) -> bool:
    return bool(re.search(f"{_BOXES}|units|adet", header_words(title)))


def unit_columns(columns: Columns, cells: Cells) -> list[int]:
    """Those that give the capacity a unit of weight or volume."""
    units = [*PAYLOAD_KG.factors, *VOLUME_DESI.factors]
    return [
        column
        for column, texts in cells.items()
        if re.fullmatch(_UNIT_NAMES, header_words(columns.header.at(column)))
        and any(stated_unit(text, units) for text in texts)
    ]


def _move_capacity(columns: Columns, cells: Cells) -> None:
    """A capacity whose cells say 1500 kg is not in boxes. Nor is one beside a column of units that says kg."""
    beside = {words(text) for column in unit_columns(columns, cells) for text in cells[column]}
    own = cells[columns.roles["boxes"]]
    is_bare = not names_boxes_held(columns.header.at(columns.roles["boxes"]))
    for role, scale in (("kg", PAYLOAD_KG), ("desi", VOLUME_DESI)):
        is_stated = (is_bare and beside == {role}) or most(stated_unit(cell, scale.factors) for cell in own)
        if role not in columns.roles and is_stated:
            columns.roles[role] = columns.roles.pop("boxes")
            return


def _find_plates(columns: Columns, cells: Cells, answer: str | None) -> None:
    roles = columns.roles
    if re.fullmatch(_PLATE_NAMES, header_words(columns.header.at(roles.get("plate")))):
        if cells[roles["plate"]] or {"plate", "level", "count"} <= set(columns.header.cells):
            return  # our own form says so even if it is blank
        del roles["plate"]
    ids, names, counts = roles.pop("plate", None), roles.get("vehicle"), cells.get(roles.get("count", -1), ())
    free = [column for column in cells if column == names or column not in columns.used]
    plates = next((column for column in free if most(map(PLATE.fullmatch, cells[column]))), None)
    texts = cells.get(-1 if names is None else names, ())
    if plates is not None and set(counts) <= {"0", "1"}:
        roles["plate"] = plates
    elif counts:
        if names is None and ids is not None:
            roles["vehicle"] = ids
    elif names is None or len(set(map(id_key, texts))) < len(texts) or (ids is not None and "level" not in roles):
        if (own := roles.get("driver") if ids is None else ids) is not None:
            roles["plate"] = own
    elif ids is not None or cells.get(roles.get("driver", -1)) or _are_numbered(texts):
        likely = names if ids is None else ids
        if answer == "vehicles":
            roles["plate"] = likely
        columns.likely_ids = [] if answer else [likely]


def _are_numbered(names: Sequence[str]) -> bool:
    """Van 1 and Van 2 may be vehicles, as may 4471 and KJ-8812. Sprinter 314 and Sprinter 516 are types."""
    serials = {(found[1], int(found[2])) for name in names if (found := re.fullmatch(r"(\D*)(\d{1,9})", words(name)))}
    codes = [name for name in names if re.search(r"\d{3}", name) and not re.search(r"[^\W\d]{4}|kg", name.lower())]
    is_run = any((stem, serial + 1) in serials for stem, serial in serials)
    return is_run or len(codes) > 1 or any(map(PLATE.fullmatch, names))


def _find_types(columns: Columns, cells: Cells) -> None:
    """Beside a plate, a name is mostly the vehicle's own, and a Turkish Model is its year."""
    roles = columns.roles
    named = roles.pop("vehicle", None)
    taken = {column for role, column in roles.items() if role != "level"}
    titles = {column: header_words(columns.header.at(column)) for column in cells if column not in taken}
    for pattern in ("vehicle", _TYPE_NAMES, "arac|(marka )?model|make (and )?model"):
        for column, title in titles.items():
            if re.fullmatch(pattern, title) and (title != "model" or _are_words(cells[column])):
                roles["vehicle"] = column
                return
    names, plates = cells.get(-1 if named is None else named, ()), cells.get(roles["plate"], ())
    is_shared = len(set(names)) < len(names) or len(plates) < len(names)  # a row with no plate needs its name
    if named in titles and is_shared and _are_words(names):
        roles["vehicle"] = named
