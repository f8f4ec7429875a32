"""The Folium map, which works with no network, and a self-contained page around it."""

import base64
import json
import os
import re
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import folium
from folium.template import Template
from xstatic.pkg import jquery, leaflet

from lmd_core.export import backdrop
from lmd_core.export.scene import Bounds, Scene, plan_scene
from lmd_core.export.tables import day_text, km_source, status
from lmd_core.result import Result

TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
TILE_CREDIT = '&copy; <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a>'


def literal(text: str) -> str:
    """HTML that shows `text` as it is. Usual escaping would leave ${…} to JavaScript and {{ to Jinja."""
    return re.sub(r"[^A-Za-z0-9 ]", lambda match: f"&#{ord(match[0])};", text)


class _Call(folium.MacroElement):
    """A line of script in which `map` is the Leaflet map."""

    _template = Template(
        "{% macro script(this, kwargs) %}((map) => {{ this.code }})({{ this.map.get_name() }});{% endmacro %}"
    )

    def __init__(self, on: folium.Map, code: str) -> None:
        super().__init__()  # type: ignore[no-untyped-call]
        self.map, self.code = on, code


def scene_layer(on: folium.Map, scene: Scene, bounds: Bounds | None = None) -> folium.FeatureGroup:
    """One script for the whole scene: a Folium object for each marker would take seconds to render."""
    layer = folium.FeatureGroup()
    layer.add_child(_Call(on, f"map.showScene({_scene_json(scene, bounds or scene.bounds)})"))
    return layer


def base_map() -> folium.Map:
    """The same for every scene, so that a page can keep it. `LMD_TILES` names another tile server, or `none`."""
    drawn = folium.Map(tiles=None, zoom_snap=0.1)
    drawn.default_js = [
        ("leaflet", _data_uri(leaflet.BASE_DIR, "leaflet.js")),
        ("jquery", _data_uri(jquery.BASE_DIR, "jquery.min.js")),
    ]
    drawn.default_css = [("leaflet_css", _data_uri(leaflet.BASE_DIR, "leaflet.css"))]
    _Call(drawn, _base_code()).add_to(drawn)
    if (tiles := os.environ.get("LMD_TILES") or TILES) != "none":
        folium.TileLayer(tiles, attr=TILE_CREDIT).add_to(drawn)
    return drawn


@cache
def _data_uri(folder: str, name: str) -> str:
    kind = "text/css" if name.endswith(".css") else "text/javascript"
    return f"data:{kind};base64,{base64.b64encode((Path(folder) / name).read_bytes()).decode()}"


@cache
def _base_code() -> str:
    bounds, shores, borders, towns = backdrop.backdrop()
    base = {
        "credit": backdrop.CREDIT,
        "colours": {
            "unmapped": backdrop.UNMAPPED,
            "sea": backdrop.SEA,
            "land": backdrop.LAND,
            "border": backdrop.BORDER,
            "town": backdrop.TOWN,
        },
        "backdrop": {
            "bounds": bounds,
            "towns": [(literal(town.name), town.lat, town.lon) for town in towns],
            "shores": [line.tolist() for line in shores],
            "borders": [line.tolist() for line in borders],
        },
    }
    code = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    return f"({code})(map, {json.dumps(base, separators=(',', ':'))})"


def _scene_json(scene: Scene, bounds: Bounds) -> str:
    def tip(details: Sequence[str]) -> str:
        return f"<b>{literal(details[0])}</b><br>" + "<br>".join(map(literal, details[1:]))

    parts = {
        "bounds": bounds,
        "focused": any(marker.faint for marker in scene.markers),
        "legend": dict(scene.legend),
        "tracks": [
            {"points": t.points, "truck": t.truck, "colour": t.colour, "faint": t.faint, "tip": tip(t.details)}
            for t in sorted(scene.tracks, key=lambda track: not track.faint)
        ],
        "markers": [
            {
                "at": (m.place.lat, m.place.lon),
                "role": m.role,
                "colour": m.colour,
                "faint": m.faint,
                "tight": m.tight,
                "text": literal(m.text),
                "tip": tip(m.details),
            }
            for m in scene.markers
        ],
    }
    return json.dumps(parts)


def render(results: Sequence[Result]) -> bytes:
    """A page with each plan's figures above its map."""
    page = folium.Figure(title=literal(", ".join(result.problem.shipment for result in results)))
    for result in results:
        page.html.add_child(folium.Element(_heading(result)))
        drawn = base_map()
        drawn.add_child(scene_layer(drawn, plan_scene(result)))
        drawn.height = (82, "vh")
        page.add_child(drawn)
        drawn.render()  # now, so that the map stands under its own heading
    return page.render().encode()


def _heading(result: Result) -> str:
    figures = result.evaluation
    facts = f"{figures.van_km:,.1f} van km, {figures.truck_km:,.1f} truck km, {len(result.plan.hubs)} L-CDPs. "
    return (
        '<div style="font: 14px/1.5 system-ui, sans-serif; padding: 8px 16px">'
        f'<b style="font-size: 18px">{literal(result.problem.shipment)}</b> &nbsp; {literal(result.label)}: {facts}'
        f'<b style="color: {"#1B7A4B" if figures.valid else "#B42318"}">{literal(status(result))}</b>'
        f"<br>Km from {literal(km_source(result))}. {literal(day_text(result) if result.problem.has_day else '')}"
        + "".join(
            f"<br>Left out: {literal(f'{each.cdp}, {each.boxes:,} boxes. {each.reason}')}"
            for each in result.plan.left_out
        )
        + "</div>"
    )
