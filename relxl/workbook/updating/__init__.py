"""Fresh exports and a stored workbook in, the same workbook with their rows and new results out.

`exports` reads them, with the remembered `flags`. `merging` decides what changes in each table, and `target` puts that
on its sheet, through `relxl.workbook.editing`. `update` drives it all, and ends as a refresh does.
"""
