import numpy as np
import pytest
from matplotlib.path import Path

from lmd_core.export.backdrop import backdrop
from lmd_core.export.scene import plan_scene
from lmd_core.export.web_map import scene_data
from tests.test_water import day_trip


def is_land(drawn, point):
    return sum(Path(ring).contains_point(point) for ring in drawn.shores) % 2 == 1


@pytest.mark.parametrize(
    ("bounds", "town", "land", "water"),
    [
        (((40.0, 28.0), (41.0, 30.0)), "İznik", (40.2, 29.06), (40.75, 28.3)),
        (((36.0, 27.0), (42.0, 44.0)), "Erzurum", (39.9, 32.8), (38.6, 42.9)),
        (((54.0, 9.0), (56.0, 13.0)), "Copenhagen", (55.5, 11.8), (54.8, 13.0)),
        (((41.0, -89.0), (43.0, -85.0)), "Chicago", (41.8, -88.0), (42.5, -87.0)),
        (((-35.0, 150.0), (-33.0, 152.0)), "Sydney", (-33.8, 150.8), (-34.0, 152.0)),
        (((-18.5, 177.5), (-16.0, 181.5)), "Suva", (-16.85, 180.04), (-17.5, 180.2)),
    ],
)
def test_the_land_and_towns_near_a_plan_and_no_others(bounds, town, land, water):
    drawn = backdrop(bounds)
    points = np.concatenate([*drawn.shores, *drawn.borders, [(each.lat, each.lon) for each in drawn.towns]])
    names = [each.name for each in drawn.towns]
    assert is_land(drawn, land) and not is_land(drawn, water) and names.count(town) == 1
    assert (points >= drawn.bounds[0]).all() and (points <= drawn.bounds[1]).all() and len(points) < 15_000
    assert (np.subtract(*drawn.bounds[::-1]) < (20, 60)).all()


def test_a_plan_for_the_whole_world_gets_it_once():
    (_, west), (_, east) = backdrop(((-90, -170), (90, 175))).bounds
    assert 360 <= east - west <= 362


def test_a_plan_across_the_date_line_is_drawn_in_one_piece():
    scene = plan_scene(day_trip("Chukotka W", "Labasa", "Lakeba"))
    assert (scene.bounds[0][1], scene.bounds[1][1]) == pytest.approx((179.37, 181.2)) and scene.extent == scene.bounds
    data = scene_data(scene)
    points = [point for track in (*data["tracks"], *data["cautions"]) for point in track["points"]]
    assert data["cautions"] and all(179 < lon < 182 for _, lon in [*points, *(each["at"] for each in data["markers"])])
