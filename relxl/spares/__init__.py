"""The textbook mathematics of stock: Poisson demand, rates and life-cycle stages."""
