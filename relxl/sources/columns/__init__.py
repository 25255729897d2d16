"""The cells under one header to its values. What a cell leaves open, the rest of its column settles."""
