"""A solved system to its minimal cut sets and path sets: counted without listing them, the likeliest listed."""
