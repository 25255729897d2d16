"""Files in, an open workbook out, with no command to learn.

`files` chooses the command that fits them. `shortcut` makes the icon to drop them on, which runs `__main__`.
"""
