"""What a day asks for and what a plan answers, as frozen data classes that check their own values."""
