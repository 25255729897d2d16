"""Gates and their captions to pages of fault trees and block diagrams.

`pages` is the way in. `branches` cuts a tree into parts that fit a page, `trees` and `networks` lay those out with the
`symbols` and `text`, and the result is plain `shapes`, which `svg` and the workbook both render.
"""
