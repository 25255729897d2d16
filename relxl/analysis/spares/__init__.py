"""The textbook check of each type's stock.

`classic` takes each rate as known, and `prudent` as uncertain or by age. `doubts` names what could be read otherwise,
`fits` shows the life laws, and `tables` keeps the results. `backtest` replays History against both stocks.
"""
