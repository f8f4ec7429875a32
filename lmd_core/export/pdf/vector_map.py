"""A scene drawn as vectors, in the projection of the web map."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.platypus import Flowable

from lmd_core.export import backdrop
from lmd_core.export.pdf.letters import label
from lmd_core.export.pdf.style import BOLD, FONT, MUTED, RED, RULE, WIDTH
from lmd_core.export.scene import CAUTION, INK, Marker, Scene
from lmd_core.language import _, retold
from lmd_core.model.distances import Matrix

PADDING = 26
LEAST_SPAN = math.radians(0.02)
MOST_NUMBERED = 60
MOST_NAMED = 25


def _mercator(points: ArrayLike) -> Matrix:
    lat, lon = np.radians(np.reshape(points, (-1, 2))).T
    return np.column_stack([lon, np.arcsinh(np.tan(lat.clip(-1.48, 1.48)))])


class VectorMap(Flowable):  # type: ignore[misc]
    """Faint parts of the scene are left out, to save ink."""

    def __init__(self, scene: Scene, height: float) -> None:
        super().__init__()
        self.scene, self.width, self.height, self.spaceAfter = scene, WIDTH, height, 6
        corners, self.size = _mercator(scene.bounds), np.array([WIDTH, height])
        self.centre = corners.mean(axis=0)
        self.scale = float(((self.size - 2 * PADDING) / np.maximum(corners[1] - corners[0], LEAST_SPAN)).min())
        self.backdrop = backdrop.backdrop(scene.bounds)
        self.labelled: list[tuple[float, float, float]] = []

    def _on_page(self, points: ArrayLike) -> Matrix:
        placed: Matrix = (_mercator(points) - self.centre) * self.scale + self.size / 2
        return placed

    def draw(self) -> None:
        canvas = self.canv
        frame = canvas.beginPath()
        frame.rect(0, 0, self.width, self.height)
        canvas.saveState()
        canvas.clipPath(frame, stroke=0)
        canvas.setLineJoin(1)
        self._backdrop()
        canvas.setStrokeColor(CAUTION)
        canvas.setLineWidth(5)
        self._lines([track.points for track in self.scene.cautions])
        for track in (track for track in self.scene.tracks if not track.faint):
            canvas.setStrokeColor(track.colour)
            canvas.setLineWidth(0.9 if track.truck else 1.3)
            canvas.setDash([4, 3] if track.truck else [])
            self._lines([track.points])
        canvas.setDash([])
        markers = [marker for marker in self.scene.markers if not marker.faint]
        for marker in markers:
            x, y = self._on_page(marker.at)[0]
            has_text = len(markers) <= MOST_NUMBERED or marker.role == "left"
            self._shape(marker.role, x, y, marker.colour, marker.text if has_text else "")
        self._names(markers)
        self._legend(
            {marker.role for marker in markers}
            | {"caution"}
            | {"truck" if t.truck else "van" for t in self.scene.tracks if not t.faint}
        )
        canvas.restoreState()
        canvas.setStrokeColor(RULE)
        canvas.rect(0, 0, self.width, self.height)

    def _backdrop(self) -> None:
        canvas, ((south, west), (north, east)) = self.canv, self.backdrop.bounds
        canvas.setFillColor(backdrop.UNMAPPED)
        canvas.rect(0, 0, self.width, self.height, stroke=0, fill=1)
        canvas.setFillColor(backdrop.SEA)
        self._lines([((south, west), (north, west), (north, east), (south, east))], fill=True)
        canvas.setFillColor(backdrop.LAND)
        self._lines(self.backdrop.shores, fill=True)
        canvas.setStrokeColor(backdrop.BORDER)
        canvas.setLineWidth(0.4)
        self._lines(self.backdrop.borders)

    def _lines(self, lines: Iterable[ArrayLike], fill: bool = False) -> None:
        """Points whose neighbours are off the same side of the map are dropped, which keeps a page small."""
        arrays = [np.reshape(line, (-1, 2)) for line in lines]
        if not arrays:
            return
        points, line = (
            self._on_page(np.concatenate(arrays)),
            np.repeat(np.arange(len(arrays)), [len(a) for a in arrays]),
        )
        side = (points < 0) @ [1, 2] + (points > self.size) @ [4, 8]
        begins = np.flatnonzero(np.diff(line, prepend=-1))
        needed = (side == 0) | (side != np.roll(side, 1)) | (side != np.roll(side, -1))
        needed[begins] = needed[begins - 1] = True
        hidden = np.zeros(len(arrays), bool)
        hidden[line[begins]] = np.bitwise_and.reduceat(side, begins) > 0
        needed &= ~hidden[line]
        path, last = self.canv.beginPath(), -1
        for (x, y), number in zip(points[needed].round(1).tolist(), line[needed].tolist(), strict=True):
            (path.lineTo if number == last else path.moveTo)(x, y)
            last = number
        if needed.any():
            self.canv.drawPath(path, stroke=not fill, fill=fill, fillMode=0)

    def _shape(self, role: str, x: float, y: float, colour: str, number: str = "") -> None:
        canvas = self.canv
        canvas.saveState()
        canvas.translate(x, y)
        canvas.setFillColor(colour)
        canvas.setStrokeColor("white")
        canvas.setLineWidth(0.7)
        if role in ("stop", "left"):
            canvas.circle(0, 0, 4 if role == "left" else 5.5 if number else 2.6, fill=1)
            canvas.setFillColor("white")
            canvas.setFont(BOLD, 6.5)
            canvas.drawCentredString(0, -2.3, number)
        else:
            canvas.rotate(45 if role == "depot" else 0)
            canvas.rect(-4.5, -4.5, 9, 9, fill=1)
        canvas.restoreState()

    def _names(self, markers: list[Marker]) -> None:
        hubs = [marker for marker in markers if marker.role == "hub"]
        for hub in hubs if len(hubs) <= MOST_NAMED else []:
            self._label(label(hub.text[:24]), *hub.at, BOLD, 7, INK)
        for x, y in self._on_page([marker.at for marker in markers]):
            self.labelled.append((x - 4, y, 8))
        for town in self.backdrop.towns:
            self._label(label(town.name), town.lat, town.lon, FONT, 6, backdrop.TOWN)

    def _label(self, words: str, lat: float, lon: float, font: str, size: float, colour: str) -> None:
        """To the right of the point, or else to its left, wherever no other label is."""
        (x, y), width = self._on_page((lat, lon))[0], stringWidth(words, font, size)
        for left in (x + 7, x - 7 - width):
            on_map = 0 < left < self.width - width and 16 < y < self.height - 8
            if on_map and not any(abs(y - b) < 9 and a - width - 3 < left < a + w + 3 for a, b, w in self.labelled):
                self.labelled.append((left, y, width))
                self.canv.setFont(font, size)
                if font == BOLD:  # routes meet at an L-CDP, and would strike its name out
                    self.canv.setFillColor("white")
                    self.canv.roundRect(left - 1, y - 3.8, width + 2, 8, 1.5, stroke=0, fill=1)
                self.canv.setFillColor(colour)
                self.canv.drawString(left, y - 2.3, words)
                return

    def _legend(self, present: set[str]) -> None:
        canvas, x = self.canv, 12.0
        canvas.setFillColor("white")
        canvas.rect(0, 0, self.width, 15, stroke=0, fill=1)
        for role, words in self.scene.legend.items():
            if role not in present:
                continue
            if role in ("van", "truck", "caution"):
                canvas.setStrokeColor(CAUTION if role == "caution" else MUTED)
                canvas.setLineWidth(5 if role == "caution" else 1)
                canvas.setDash([3, 2] if role == "truck" else [])
                canvas.line(x - 7, 7.5, x + 6, 7.5)
            else:
                self._shape(role, x, 7.5, *((RED, "×") if role == "left" else (MUTED,)))
            canvas.setFillColor(INK)
            canvas.setFont(FONT, 7)
            canvas.drawString(x + 9, 5, _(words))
            x += 24 + stringWidth(_(words), FONT, 7)
        canvas.setFillColor(MUTED)
        canvas.setFont(FONT, 5.5)
        canvas.drawRightString(
            self.width - 4, 18, ", ".join(filter(None, [retold(self.scene.credit), backdrop.CREDIT]))
        )
