"""What the readers of orders, fleets and legs share, and is about routing."""
