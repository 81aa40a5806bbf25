"""What the road, the weather and the traffic do to a vehicle: its fuel and its speed."""
