"""What a system is: gates over components, the graph that they make, and the laws by which components fail."""
