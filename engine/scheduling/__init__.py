"""When a given route leaves, how fast it drives and where its driver rests."""
