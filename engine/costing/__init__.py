"""The one place that knows what a route costs: fuel, traffic, schedules and the exact evaluator."""
