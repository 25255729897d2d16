"""How many units fail between two days."""
