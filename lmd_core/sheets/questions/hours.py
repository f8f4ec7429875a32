"""The question of what ambiguous hours mean, and the lines of a receipt that show how hours were read."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence

from lmd_core.errors import InputError
from lmd_core.geography.countries import country_at, public_holidays
from lmd_core.messages import _, ngettext, sentences, series
from lmd_core.model.hours import (
    ALWAYS,
    Windows,
    is_definite,
    only_days_off,
    or_usual,
    parts_of,
    tidy_hours,
    windows_text,
)
from lmd_core.model.network import Cdp, Depot, Place
from lmd_core.model.unsettled_hours import Unsettled
from lmd_core.sheets.questions.findings import Answer, Question
from lmd_core.sheets.shipments.visits import Visit, answer_for
from lmd_core.sheets.values.hours import is_placeholder

MOST_FORMS = 40
NO_HOURS = "none"


class HoursQuestion(Question):
    """About the first of the texts. `others` are the questions about the rest."""

    def __init__(self, unsettled: Sequence[Unsettled]) -> None:
        first, *rest = unsettled
        self.hours, self.others = first.hours, [HoursQuestion([each]) for each in rest]
        answers = [
            Answer(_meaning(text, windows), {"hours": {first.hours: text or NO_HOURS}})
            for text, windows in first.readings.items()
        ]
        super().__init__(sentences(first.cause(), _("Which is meant?")), "hours", answers=answers)


def checked_answer(text: str) -> str:
    """Hours that the planner typed as an answer, tidied."""
    if is_placeholder(text):
        return NO_HOURS
    if not is_definite(hours := tidy_hours(text)):
        raise InputError(_('"{hours}" can also be read in more than one way. Use am and pm.', hours=text))
    return hours


def _meaning(text: str, windows: Windows | None) -> str:
    if not text:
        return _("As a shop that gives no hours")
    if windows is None:
        return text
    if not windows:
        return _("Closed on that day: {hours}", hours=text)
    if windows == ALWAYS:
        return _("Open all that day: {hours}", hours=text)
    if re.search("[A-Za-z]", text):
        return _("Open {windows} on that day: {hours}", windows=windows_text(windows), hours=text)
    return re.sub(r"(?<=-)(2[5-9]|[34]\d)(:\d\d)", lambda late: f"{int(late[1]) - 24:02}{late[2]} +1d", text)


def forms_read(forms: Mapping[str, str]) -> list[str]:
    """A line for each text that was not read just as it stands. Those whose times changed come first."""
    unusual = [(text, hours) for text, hours in forms.items() if _is_unusual(text, hours)]
    unusual.sort(key=lambda form: set(_times(form[1])) <= set(_times(form[0])))
    lines = [_form_line(text, hours) for text, hours in unusual[:MOST_FORMS]]
    if (more := len(unusual) - MOST_FORMS) > 0:
        lines.append(ngettext("{n:,} more form of hours was read.", "{n:,} more forms of hours were read.", more))
    return lines


def _times(text: str) -> list[int]:
    return [60 * int(hour) + int(minute) for hour, minute in re.findall(r"(\d\d?)[:.](\d\d)(?::\d\d)?", text)]


def _is_late(hours: str) -> bool:
    return any(end < start or end > "24:00" for start, end in re.findall(r"(\d\d:\d\d)-(\d\d:\d\d)", hours))


def _is_unusual(text: str, hours: str) -> bool:
    if not hours:
        return any(map(str.isalnum, text))
    if not is_definite(hours):
        return False  # it is asked about where it matters
    is_same = re.sub(r"[\s\d:.–-]", "", text) == re.sub(r"[\s\d:-]", "", hours) and _times(text) == _times(hours)
    return not is_same or _is_late(hours) or "+" in hours or only_days_off(hours)


def _form_line(text: str, hours: str) -> str:
    if not hours:
        return _('Hours "{text}" were read as blank.', text=text)
    line = _('Hours "{text}" were read as {hours}.', text=text, hours=hours)
    return sentences(
        line,
        _("They end on the next day.") if _is_late(hours) else "",
        _("At other times the usual hours hold.") if only_days_off(hours) else "",
        _("Nothing is planned past the time before a +.") if "+" in hours else "",
    )


def hours_notes(
    places: Sequence[Place], visits: Iterable[Mapping[str, Visit]], meant: Mapping[str, str], usual: str | None
) -> list[str]:
    """The answers that were applied, and whose holidays PH stands for."""
    texts: list[tuple[Place, str | None]] = [(place, place.hours) for place in places if isinstance(place, Depot)]
    texts += [(place, or_usual(place.hours, usual)) for place in places if isinstance(place, Cdp)]
    texts += [(place, each[place.id].hours) for each in visits for place in places if place.id in each]
    parts = dict.fromkeys(part for hours in {hours: 0 for _place, hours in texts if hours} for part in parts_of(hours))
    answered = {part: answer for part in parts if (answer := answer_for(part, meant)) != part}
    observing = [place for place, hours in texts if "PH" in (hours or "")]
    return [*(_form_line(*form) for form in answered.items()), *_holiday_notes(observing)]


def _holiday_notes(places: Sequence[Place]) -> Iterator[str]:
    from babel import Locale  # only now, as most plans need none of it

    known = {country_at(place.lat, place.lon): bool(public_holidays(place.lat, place.lon)) for place in places}
    if countries := [Locale("en").territories[code] for code, has_holidays in known.items() if has_holidays]:
        yield _(
            "PH stands for the national holidays of {countries}, without half days. A shipment with no date is taken "
            "to be on none.",
            countries=series(countries),
        )
    if not all(known.values()):
        yield _("No holidays are known where some shops lie, so PH does nothing there.")
