"""The mathematics of stock: demand, rates, batches, ageing and life-cycle stages."""
