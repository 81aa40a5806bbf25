"""What the dashboard keeps for a visitor, and the work that it does in the background."""
