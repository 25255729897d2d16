"""Result tables to an LCM workbook, new or in place.

`build` has the `sheets` written in one `look`, with `live` formulas, through `xlsx`. `refresh` grafts them into a
stored workbook, after `register` and `additions` have told relxl's parts from the planner's. `reviews` carries the
last results and the planner's marks over. `updating` first merges exports in, by `editing`. All end in `saving`.
"""
