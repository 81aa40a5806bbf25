"""A plan as JSON, with each stop's share of the emissions."""

import json

from engine.files.plans.as_json import plan_document
from engine.problem.day import Day
from engine.problem.plan import Plan
from engine.reports.allocation import allocate
from engine.reports.exports.fields import share_fields


def as_json(day: Day, plan: Plan) -> bytes:
    """What `plan_to_json` gives, and with each leg to a stop that stop's share of the CO2e."""
    document = plan_document(plan)
    shares = allocate(day, plan)
    for route in document["routes"]:
        for leg in route["legs"]:
            leg |= share_fields(shares.get(leg["to"]))
    return (json.dumps(document, indent=2, allow_nan=False) + "\n").encode()
