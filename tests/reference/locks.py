"""What a day's locks ask of a plan."""


def pinned_to(day):
    """The vehicle of each stop that a lock names."""
    return {stop_id: lock.vehicle for lock in day.locks for stop_id in lock.stop_ids}


def keeps(lock, vehicle, stop_ids):
    """Whether one route is in keeping with a lock. A pinned stop that no route serves is not its fault."""
    if vehicle != lock.vehicle:
        return set(stop_ids).isdisjoint(lock.stop_ids)
    return tuple(stop_ids) == lock.stop_ids or not lock.whole_route


def broken_locks(day, plan):
    """For each broken lock, the vehicles that might report it."""
    for lock in day.locks:
        wrong = {
            route.vehicle
            for route in plan.routes
            if not keeps(lock, route.vehicle, route.stop_ids)
            or (route.vehicle == lock.vehicle and lock.vehicle_type not in ("", route.vehicle_type))
        }
        own = next((route for route in plan.routes if route.vehicle == lock.vehicle), None)
        if wrong or not set(lock.stop_ids) <= set(own.stop_ids if own else ()):
            yield lock, wrong | ({own.vehicle} if own else set())


def merit(day, served_ids):
    """Stops served, pinned ones first and then by falling priority. More is better, whatever the cost."""
    pinned, served = pinned_to(day), set(served_ids)
    ranks = {stop.id: (stop.id in pinned, stop.priority) for stop in day.stops}
    levels = sorted(set(ranks.values()), reverse=True)
    return tuple(sum(ranks[stop_id] == level for stop_id in served) for level in levels)
