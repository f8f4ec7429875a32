import datetime as dt

from lmd_core.geography.countries import country_at, public_holidays


def test_countries_near_borders_and_on_the_shore():
    edirne, bodrum, kos, maseru, at_sea = (41.68, 26.56), (37.03, 27.43), (36.89, 27.29), (-29.31, 27.52), (0, 0)
    assert [country_at(*place) for place in (edirne, bodrum, kos, maseru, at_sea)] == ["TR", "TR", "GR", "LS", ""]


def test_turkeys_religious_holidays_are_there_and_half_days_are_not():
    holidays = public_holidays(41, 29)
    assert all(dt.date(*day) in holidays for day in [(2026, 3, 20), (2026, 5, 27), (2026, 5, 30), (2027, 3, 9)])
    assert dt.date(2026, 10, 28) not in holidays and not public_holidays(0, 0)
