"""Types and their field data to the spares table.

`history` lays out the periods, `rates` chooses each type's failure rate, `classic` takes it as known, `prudent` as
uncertain, and `ageing` goes by age. `doubts` names what could be read otherwise, and `tables` keeps the results.
`backtest` replays History against the classic and the prudent stock. `chances` judges a purchase by the classic risk.
"""
