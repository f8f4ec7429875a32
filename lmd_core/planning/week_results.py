"""A week's plans, with their totals, and what it is worth to keep the L-CDPs or the drivers."""

from collections import Counter
from dataclasses import dataclass

from lmd_core.messages import _, counted, listing, ngettext, sentences, shipment_label
from lmd_core.model.carry_over import carried_totals
from lmd_core.planning.batch import Attempt
from lmd_core.planning.compare import day_columns, gap_percent
from lmd_core.planning.drivers import shops_with_several_drivers
from lmd_core.result import Result

SAVES = _(
    "Changing the L-CDPs for each shipment saves {amount} ({share:.1%}) against keeping one set of {hubs} all week."
)
ADDS = _(
    "Changing the L-CDPs for each shipment adds {amount} ({share:.1%}) against keeping one set of {hubs} all week."
)
DRIVERS_ADD = _("Keeping each shop with one driver all week adds {amount} ({share:.1%}).")
DRIVERS_SAVE = _("Keeping each shop with one driver all week saves {amount} ({share:.1%}).")


@dataclass(frozen=True)
class Week:
    """One attempt for each shipment, in the order of the days. Each plan includes what the one before it left."""

    attempts: tuple[Attempt, ...]

    @property
    def results(self) -> list[Result]:
        return [attempt.result for attempt in self.attempts if attempt.result]

    @property
    def complete(self) -> bool:
        return len(self.results) == len(self.attempts)

    @property
    def hubs(self) -> list[str]:
        """Every L-CDP of the week, the most used first."""
        return [hub for hub, _uses in Counter(hub for result in self.results for hub in result.plan.hubs).most_common()]

    @property
    def left(self) -> tuple[int, int]:
        """The boxes and the returns that its last plan leaves."""
        return carried_totals(self.results[-1].carry_over) if self.results else (0, 0)

    def table(self) -> list[dict[str, object]]:
        """A row for each planned shipment, and one for the week, in which a box that is passed on counts once."""
        everyone = self.results

        def row(name: str, week: Week) -> dict[str, object]:
            results, (boxes_left, returns_left) = week.results, week.left
            cells: dict[str, object] = {
                _("Shipment"): name,
                _("Boxes"): sum(each.problem.total_boxes - each.boxes_left_out for each in results) + boxes_left,
                _("Van km"): week.total("van_km"),
                _("Truck km"): week.total("truck_km"),
                _("Cost"): week.total("cost"),
                _("L-CDPs"): len(week.hubs),
                _("Van routes"): sum(len(result.plan.van_routes) for result in results),
                _("Truck routes"): sum(len(result.plan.truck_routes) for result in results),
            } | day_columns(results, everyone)
            if any(each.plan.left_out for each in everyone):
                cells[_("Boxes left out")] = boxes_left
            if any(each.problem.total_returns for each in everyone):
                cells[_("Returns to the depot")] = sum(t.returns for each in results for t in each.plan.truck_routes)
                cells[_("Returns left")] = returns_left
            if any(each.earlier for each in everyone):
                changes = [len(each.changes) for each in results if each.earlier]
                cells[_("Shops changed")] = sum(changes) if changes else None
            return cells

        days = [row(shipment_label(each.problem.shipment), Week((Attempt("", each),))) for each in everyone]
        return [*days, row(_("Week") if self.complete else _("Those planned"), self)]

    def total(self, figure: str) -> float:
        """The sum of van_km, truck_km or cost."""
        return sum(float(getattr(result.evaluation, figure)) for result in self.results)


@dataclass(frozen=True)
class WeekPlans:
    """`kept` is None where it was not asked for, or no set fits. `freed` is the like-for-like week beside it.

    With `keeps_drivers`, the `kept` week has the same drivers for the shops, as well as the same L-CDPs.
    """

    changing: Week
    kept: Week | None = None
    freed: Week | None = None
    no_kept_set: str = ""
    keeps_drivers: bool = False

    @property
    def verdict(self) -> str:
        """What changing the L-CDPs, or the drivers, is worth."""
        if self.kept is None or not self.changing.complete:
            return self.no_kept_set
        if self.keeps_drivers:
            return sentences(self._worth(self.kept), _drivers_kept(self.kept, self.changing))
        return self._worth(self.kept)

    def _worth(self, kept: Week) -> str:
        """Costs compare only if both weeks deliver everything."""
        if any(result.plan.left_out for week in (self.changing, kept) for result in week.results[-1:]):
            own, other = (week.results[-1].total_left_out for week in (self.changing, kept))
            if self.keeps_drivers:
                leaves = _("Planning each shipment for itself leaves out {boxes}, and keeping the drivers {kept:,}.")
            else:
                leaves = _("Changing the L-CDPs leaves out {boxes}, and keeping one set {kept:,}.")
            return leaves.format(boxes=counted(own, "box"), kept=other)
        cost, saved = kept.total("cost"), kept.total("cost") - self.changing.total("cost")
        unit = _("{n:,.0f} km") if kept.results[0].problem.settings.cost_is_km else _("{n:,.0f} in cost")
        amount = unit.format(n=abs(saved))
        if self.keeps_drivers:
            share = abs(saved) / (self.changing.total("cost") or 1)
            return (DRIVERS_ADD if saved >= 0 else DRIVERS_SAVE).format(amount=amount, share=share)
        hubs = counted(len(kept.hubs), "L-CDP")
        return (SAVES if saved >= 0 else ADDS).format(amount=amount, share=abs(saved) / (cost or 1), hubs=hubs)

    def table(self) -> list[dict[str, object]]:
        """A row for each way to run the week's L-CDPs; none where there is only one."""
        if self.kept is None or not self.changing.complete or self.keeps_drivers:
            return []
        keeps_close = any(each.earlier for each in self.changing.results)
        ways = {
            _("Change them for each shipment"): self.changing,
            _("Keep one set all week"): self.kept,
            _("Change them, were {n} allowed every day", n=len(self.kept.hubs)): self.freed,
        }
        return [
            {
                _("L-CDPs"): name,
                _("On each day"): listing(len(result.plan.hubs) for result in week.results),
                _("Cost"): week.total("cost"),
                _("Against one set %"): gap_percent(week.total("cost"), self.kept.total("cost")),
            }
            | ({_("Shops changed"): sum(len(each.changes) for each in week.results)} if keeps_close else {})
            for name, week in ways.items()
            if week
        ]


def _drivers_kept(kept: Week, changing: Week) -> str:
    several, otherwise = shops_with_several_drivers(kept.results), len(shops_with_several_drivers(changing.results))
    could_not = ngettext(
        "{n:,} shop could not keep its driver: {shops}.", "{n:,} shops could not keep their drivers: {shops}.",
        len(several), shops=listing(several),
    )  # fmt: skip
    without = _("With each shipment planned for itself, {shops} would not.", shops=counted(otherwise, "shop"))
    if several:
        return sentences(could_not, without)
    return sentences(_("Every shop keeps its driver."), without if otherwise else "")
