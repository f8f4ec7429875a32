"""The files that one browser has loaded. A file that cannot be read changes nothing but `pending`."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

from lmd_core.errors import InputError, counted
from lmd_core.model.network import Network, Place
from lmd_core.sheets import MatrixFile, Question, ReadOptions, Sheet, Upload, read_sheet
from lmd_core.sheets.fleet import load_fleet
from lmd_core.sheets.inputs import with_depot
from lmd_core.sheets.matrix import checked_matrix
from lmd_core.sheets.matrix.checks import unit_question
from lmd_core.sheets.network.bad_rows import sheet_beside
from lmd_core.sheets.network.places import SWAPPED
from lmd_core.sheets.plain_tables import Loaded
from lmd_core.sheets.questions.answers import Answers, FileKind, answering, signature, to_answers, with_answers
from lmd_core.sheets.questions.findings import RowErrors, errors_of
from lmd_core.sheets.reader import NetworkFile, load_network
from lmd_core.sheets.sample import sample_sheet, with_caveat
from lmd_core.sheets.traffic import load_traffic
from lmd_core.store import Store

T = TypeVar("T")

SETTING_FILES: dict[FileKind, Callable[[Upload, ReadOptions], Loaded[Any]]] = {
    "fleet": load_fleet,
    "traffic": load_traffic,
}


class Reading(NamedTuple):
    """Answers are kept under `signature`, if it has one; `earlier` holds those that were there."""

    kind: FileKind
    file: Upload
    options: ReadOptions
    signature: str = ""
    earlier: Answers | None = None


class Pending(NamedTuple):
    reading: Reading
    error: InputError


@dataclass
class Data:
    """`sheet` is None while a planner's own network waits for its sheet. `given_depot` was typed on the page."""

    network: Network
    network_name: str
    sheet: Sheet | None = None
    network_notes: tuple[str, ...] = ()
    matrix: MatrixFile | None = None
    sheet_reading: Reading | None = None
    pending: Pending | None = None
    network_reading: tuple[Reading, NetworkFile] | None = None
    matrix_reading: Reading | None = None
    matrix_notes: tuple[str, ...] = ()
    recalled: set[FileKind] = field(default_factory=set)
    setting_files: dict[FileKind, tuple[Reading, Loaded[Any]]] = field(default_factory=dict)
    given_depot: tuple[float, float] | None = None

    @classmethod
    def sample(cls) -> "Data":
        return cls(sample_sheet().network, sample_sheet().name, sample_sheet())

    def upload(self, kind: FileKind, file: Upload) -> bool:
        return self.load(self.new_reading(kind, file))

    def new_reading(self, kind: FileKind, file: Upload) -> Reading:
        """With the answers that were given for files with its headers."""
        reading = Reading(kind, file, ReadOptions(depot=self.given_depot))
        with suppress(InputError):  # loading reports a bad file, and a bad store only means that all is asked
            key, has_header = signature(kind, file, reading.options)
            if has_header:
                reading = reading._replace(signature=key)
                earlier = Store().kept_answers(key)
                reading = reading._replace(options=with_answers(reading.options, earlier), earlier=earlier)
        return reading

    def load(self, reading: Reading) -> bool:
        """Whether the file was taken."""
        waiting, self.pending = self.pending, None
        try:
            if reading.kind == "sheet":
                self._load_sheet(reading)
            elif reading.kind == "matrix":
                self._load_matrix(reading)
            elif reading.kind == "network":
                self._load_network(reading, waiting)
            else:
                loaded, reading = self._read(reading, partial(SETTING_FILES[reading.kind], reading.file))
                self.setting_files[reading.kind], self.pending = (
                    (reading, loaded),
                    waiting if waiting and waiting.reading.kind != reading.kind else None,
                )
        except InputError as error:
            self.pending = Pending(reading, error.with_traceback(None))
            return False
        self._check_matrix()
        return True

    def load_as_network(self, reading: Reading) -> None:
        self.pending = None
        self.load(Reading("network", reading.file, reading.options))

    def reopen(self, reading: Reading) -> None:
        """Let the planner change how a loaded file is read."""
        if reading.kind == "matrix":
            options = replace(reading.options, unit=None, mirror=None, no_road=None, columns={})
            self.pending = Pending(reading._replace(options=options, earlier={}), unit_question(reading.file.name))
        else:
            self.pending = Pending(reading, Question(f"Say how {reading.file.name} is to be read.", "columns"))

    def receipts(self) -> list[tuple[Reading, list[str]]]:
        """For each of the planner's files that is in use."""
        found = []
        if self.network_reading:
            found.append((self.network_reading[0], [*self.network_reading[1].receipt.lines(), *self.network_notes]))
        if self.matrix and self.matrix_reading:
            size = f"{counted(len(self.matrix.labels), 'place')}, in {self.matrix.form}."
            found.append((self.matrix_reading, [size, *self.matrix_notes]))
        if self.sheet and self.sheet_reading:
            found.append((self.sheet_reading, self.sheet.lines()))
        return found

    def use_network(
        self, network: Network, name: str, notes: tuple[str, ...] = (), sheet: Reading | None = None
    ) -> None:
        """The loaded boxes carry over where the new network knows their CDPs."""
        self.network, self.network_name, self.network_notes = with_caveat(network), name, notes
        try:
            self.sheet = self.sheet and self.sheet.on(self.network)
        except InputError:
            self.sheet, sheet = None, sheet or self.sheet_reading
        if sheet is not None:
            self.load(sheet)

    def set_depot(self, lat: float, lon: float) -> None:
        """It may show that the positions in a file are swapped, or that others are than was thought."""
        self.given_depot = lat, lon
        if self.pending and isinstance(self.pending.error, RowErrors) and SWAPPED in self.pending.error.groups():
            self.load(self._with_given_depot(self.pending.reading))
        elif not self.pending and (reading := self._reading_of_positions()):
            trial = replace(self, recalled=set())
            if not trial.load(self._with_given_depot(reading)):
                self.pending = trial.pending
            elif _positions(trial.network) != _positions(self.network):  # else edits by hand would be lost in vain
                self.load(self._with_given_depot(reading))
        self.change_network(with_depot(self.network, lat, lon))

    def _with_given_depot(self, reading: Reading) -> Reading:
        return reading._replace(options=replace(reading.options, depot=self.given_depot))

    def _reading_of_positions(self) -> Reading | None:
        if self.sheet and self.sheet.has_positions:
            return self.sheet_reading
        return self.network_reading[0] if self.network_reading else None

    def correct_network(self, shipment: str | None = None) -> None:
        """Let the planner correct the rows that this shipment needs, or else all the bad ones."""
        if self.network_reading:
            reading, file = self.network_reading
            needed = self.sheet.needs.get(shipment or "") if self.sheet else None
            if errors := errors_of(needed) if needed else file.errors:
                self.pending = Pending(reading, errors)

    def change_network(self, network: Network) -> None:
        """For the same shops."""
        self.network, self.sheet = network, self.sheet and replace(self.sheet, network=network)

    def answer_hours(self, meant: Mapping[str, str]) -> None:
        """The sheet is not read again, so the days that were picked for it stay."""
        if self.sheet is None:
            return
        extras = replace(self.sheet.extras, hours_meant={**self.sheet.extras.hours_meant, **meant})
        self.sheet = replace(self.sheet, extras=extras)
        self._keep_answer({"hours": meant})

    def answer_box_size(self, sizes: Mapping[str, str]) -> None:
        self.sheet = self.sheet and self.sheet.with_box_sizes(sizes)
        self._keep_answer({"per_box": sizes})

    def _keep_answer(self, answer: Mapping[str, Any]) -> None:
        if reading := self.sheet_reading:
            reading = reading._replace(options=reading.options.answered(answer))
            self.sheet_reading = self._read(reading, lambda options: self.sheet)[1]

    def _read(self, reading: Reading, read: Callable[[ReadOptions], T]) -> tuple[T, Reading]:
        earlier = reading.earlier or {}
        value, options = answering(read, reading.options, earlier)
        answers = to_answers(options, getattr(value, "receipt", None), earlier)
        if reading.signature and answers != earlier:
            with suppress(InputError):  # then they are asked again next time
                Store().keep_answers(reading.signature, answers)
        (self.recalled.add if earlier and answers == earlier else self.recalled.discard)(reading.kind)
        return value, reading._replace(options=options, earlier=answers)

    def _load_network(self, reading: Reading, waiting: Pending | None) -> None:
        file, reading = self._read(reading, partial(load_network, reading.file))
        # A sheet that was refused for its unknown ids, or read without some shops, may be waiting for this network.
        retry = waiting.reading if waiting and waiting.reading.kind == "sheet" else None
        if self.network_reading and self.network_reading[1].set_aside and self.sheet_reading:
            self.sheet, retry = None, retry or self.sheet_reading
        self.network_reading = reading, file
        self.use_network(_with_judging_depot(file.network, reading.options), reading.file.name, file.notes, retry)

    def _load_sheet(self, reading: Reading) -> None:
        def read(options: ReadOptions) -> Sheet:
            set_aside = self.network_reading[1].set_aside if self.network_reading else ()
            return sheet_beside(set_aside, self.network, lambda whole: read_sheet(reading.file, whole, options))

        sheet, reading = self._read(reading, read)
        if sheet.needs and sheet.has_positions:  # the network's file is about to be given up
            raise InputError(str(errors_of([shop for shops in sheet.needs.values() for shop in shops])))
        if sheet.has_positions:
            if self.sheet and self.sheet.has_positions and not self.network.caveat:
                # An earlier sheet's roles are not this one's; only the depot carries over.
                sheet = read_sheet(reading.file, Network((), self.network.depot), reading.options)
            sheet = replace(sheet, network=with_caveat(_with_judging_depot(sheet.network, reading.options)))
            self.network, self.network_name, self.network_notes = sheet.network, sheet.name, ()
            self.network_reading = None
        self.sheet, self.sheet_reading = sheet, reading

    def _load_matrix(self, reading: Reading) -> None:
        places = self._places()
        self.matrix, self.matrix_reading = self._read(reading, partial(checked_matrix, reading.file, places))

    def _check_matrix(self) -> None:
        """Other places may show a matrix to be in another unit."""
        if self.matrix and self.matrix_reading and not self.pending:
            try:
                self.matrix_notes = self.matrix.checked(self._places())
            except Question as question:
                self.pending = Pending(self.matrix_reading, question.with_traceback(None))

    def _places(self) -> list[Place]:
        return self.sheet.places if self.sheet else [*self.network.cdps, *filter(None, [self.network.depot])]


def _with_judging_depot(network: Network, options: ReadOptions) -> Network:
    """A depot that settled which positions are swapped belongs to them."""
    return with_depot(network, *options.depot) if options.far and options.depot and not network.depot else network


def _positions(network: Network) -> list[tuple[float, float]]:
    return [(cdp.lat, cdp.lon) for cdp in network.cdps]
