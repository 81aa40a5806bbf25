"""The exact evaluator, and the priced plan that users see. Every figure on screen comes from here."""
