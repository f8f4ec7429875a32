"""A scene in the page."""

from streamlit_folium import st_folium

from lmd_core.export.scene import Bounds, Scene, network_scene
from lmd_core.export.web_map import base_map, scene_layer
from lmd_ui.state.desk import Desk


def show_map(scene: Scene, key: str, height: int, bounds: Bounds | None = None) -> None:
    base = base_map()
    # A feature group changes without reloading the map. With no returned objects, panning does not rerun the page.
    st_folium(
        base, key=key, height=height, use_container_width=True, returned_objects=[], render=False,
        feature_group_to_add=scene_layer(base, scene, bounds),
    )  # fmt: skip


def show_network(desk: Desk, height: int) -> None:
    """The shops of the chosen shipment, with no plan."""
    network, sheet = desk.data.network, desk.data.sheet
    boxes = sheet.boxes(desk.shipment) if sheet else {}
    shops = [network.by_id[cdp] for cdp in boxes] or network.cdps
    show_map(network_scene(shops, network.depot, boxes), "network", height)
