"""What Greenhaul keeps for its users. Everything here has a version, and opens in every later release."""
