"""The finished plan as one dated, costed list.

`for_pools` and `for_migrations` give the reasons, and `listing` puts the actions in order. `costs` adds
them up by year, `budget` says which are paid for, and `shortfall` what is left if the money is too little.
`awaited` tells of done purchases that the tables lack, and `ids` reads the ids of actions.
"""
