"""What a planner has picked on the Adjust page."""

from dataclasses import dataclass, field

from engine import Day, Plan, Stop
from engine.editing.orders import apart_deg

VIEWS = EDITING, TODAY = ("Edit the plan", "Compare with today")
TOOLS = STOP, ROUTE, ORDERS, LOCKS = ("Stop", "Route", "Orders", "Locks")
ORDER_TASKS = NEW_ORDER, ORDERS_FILE, CANCEL = ("Add one", "Add from a file", "Cancel")


@dataclass
class Picked:
    """`clicks` and `uploads` are part of widgets' keys: a new count redraws those from this state."""

    view: str = EDITING
    tool: str = STOP
    order_task: str = NEW_ORDER
    stop_id: str | None = None
    vehicle: str | None = None
    position: str = ""  # of a new order
    answers: dict[str, object] = field(default_factory=dict)  # to the questions about a file of orders
    clicks: int = 0
    uploads: int = 0

    def clear_order(self) -> None:
        """Empty the form and the upload field of orders."""
        self.position = ""
        self.answers = {}
        self.uploads = self.uploads + 1

    def click(self, day: Day, plan: Plan, lat: float, lon: float) -> None:
        """A click on the map places a new order, or else picks the nearest stop or its route."""
        self.clicks += 1
        if (self.tool, self.order_task) == (ORDERS, NEW_ORDER):
            self.position = f"{lat:.5f}, {lon:.5f}"
            return
        point = Stop(id="click", lat=max(-90, min(90, lat)), lon=max(-180, min(180, lon)))
        gaps = {stop.id: apart_deg(stop, point) for stop in day.stops}
        least = min(gaps.values())
        here = [stop for stop, gap in gaps.items() if gap == least]
        # Orders at one address lie on top of each other, so each click takes the next.
        self.stop_id = here[(here.index(self.stop_id) + 1) % len(here)] if self.stop_id in here else here[0]
        route = next((route for route in plan.routes if self.stop_id in route.stop_ids), None)
        self.vehicle = route.vehicle if route else self.vehicle
        if self.tool != ROUTE or route is None:
            self.tool = STOP
