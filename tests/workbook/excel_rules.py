"""Excel's rules and limits, which LibreOffice does not enforce. Every workbook that the tests save is held to them.

The limits are those of Microsoft's "Excel specifications and limits"; the rest is what Excel's own files keep to.
This shares no code with the writer.
"""

import html
import io
import posixpath
import re
import zipfile
from collections import Counter
from functools import cached_property

from lxml import etree
from openpyxl.utils import FORMULAE, get_column_letter, range_boundaries
from openpyxl.utils.escape import unescape

TEXT = re.compile('"((?:[^"]|"")*)"')
QUOTED = re.compile("\"(?:[^\"]|\"\")*\"|'(?:[^']|'')*'")
FORMULA = re.compile(rb"<f\b([^>]*?)(?<!/)>([^<]+)</f>")
LOOKS_LIKE_A_CELL = re.compile(r"[A-Z]{1,3}\d+|R\d*C\d*|R\d*|C\d*", re.IGNORECASE)
# Whatever came after Excel 2007 has a prefix. That version had none with a dot, but for these.
OLD_WITH_A_DOT = {"ERROR.TYPE", "ISO.CEILING", "NETWORKDAYS.INTL", "WORKDAY.INTL"}
YOUNGER = {"CONCAT", "DAYS", "FILTER", "GAMMA", "IFNA", "IFS", "ISFORMULA", "LAMBDA", "LET", "MAXIFS", "MINIFS"}
YOUNGER |= {"SEQUENCE", "SORT", "SWITCH", "TEXTJOIN", "UNIQUE", "XLOOKUP", "XMATCH", "XOR"}
VALIDATION_LIMITS = {"prompt": 255, "promptTitle": 32, "error": 255, "errorTitle": 32}


def length(text):
    return len(unescape(text or "").encode("utf-16-le", "surrogatepass")) // 2


def faults(zipped):
    """What Excel would refuse, repair or compute wrongly in a workbook, given as bytes."""
    book = Workbook(zipped)
    found = [*book.sheet_faults(), *book.name_faults(), *book.text_faults()]
    for name, part in book.sheets.items():
        found += (f"{name}: {fault}" for fault in book.faults_on(part))
    return sorted(set(found))


def formula_faults(formula, sheets):
    if length(formula) > 8192:
        yield "a formula is longer than 8,192 characters"
    if any(length(text.replace('""', '"')) > 255 for text in TEXT.findall(formula)):
        yield "a text in a formula is longer than 255 characters"
    named = re.findall(r"'((?:[^']|'')+)'!|(?<![#\w\]])([\w.]+)!", TEXT.sub('""', formula))
    for sheet in {quoted.replace("''", "'") or bare for quoted, bare in named} - sheets:
        yield f"a formula refers to the sheet {sheet}, which is not there"
    code = QUOTED.sub("", formula)
    yield from bracket_faults(code)
    yield from prefix_faults(code)


def bracket_faults(code):
    arguments = [1]
    for mark in re.findall("[(),]", re.sub("{[^}]*}", "", code)):
        if mark == "(":
            arguments.append(1)
        elif mark == ",":
            arguments[-1] += 1
        elif len(arguments) == 1 or arguments.pop() > 255:
            yield "a function has more than 255 arguments, or a bracket is never opened"
        if len(arguments) > 65:
            yield "functions are nested more than 64 deep"
    if len(arguments) > 1:
        yield "a bracket is never closed"


def prefix_faults(code):
    for function in re.findall(r"(?<![\w.])([A-Z][A-Z\d.]*)\(", code):
        if function in YOUNGER or ("." in function and function not in OLD_WITH_A_DOT):
            yield f"{function} lacks its prefix"
    for function in set(re.findall(r"_xlfn\.([A-Z]+)\(", code)) & FORMULAE:
        yield f"{function} has a prefix that it must not have"


class Workbook:
    def __init__(self, zipped):
        self.archive = zipfile.ZipFile(io.BytesIO(zipped))
        self.root, parts = self.xml("xl/workbook.xml"), self.related("xl/workbook.xml")
        self.entries = self.root.findall("{*}sheets/{*}sheet")
        ids = (next(value for key, value in entry.items() if key.endswith("}id")) for entry in self.entries)
        self.sheets = {entry.get("name"): parts[id] for entry, id in zip(self.entries, ids, strict=True)}

    def xml(self, part):
        return etree.fromstring(self.archive.read(part), etree.XMLParser(huge_tree=True))

    def related(self, part, kind=""):
        folder, name = posixpath.split(part)
        if (listed := f"{folder}/_rels/{name}.rels") not in self.archive.namelist():
            return {}
        links = (link for link in self.xml(listed) if link.get("Type").endswith(kind))
        return {
            link.get("Id"): posixpath.normpath(posixpath.join("/", folder, link.get("Target")))[1:] for link in links
        }

    @cached_property
    def strings(self):
        tables = map(self.xml, self.related("xl/workbook.xml", "/sharedStrings").values())
        return ["".join(piece.text or "" for piece in item.iter("{*}t")) for table in tables for item in table]

    def tables(self, part):
        return [self.xml(table) for table in self.related(part, "/table").values()]

    def sheet_faults(self):
        names = [entry.get("name") for entry in self.entries]
        for name in names:
            if name.lower() == "history" or not 0 < length(name) <= 31 or re.search(r"[][:*?/\\]|^'|'$", name):
                yield f"no sheet may be called {name}"
        yield from (f"two sheets are called {name}" for name in repeated(name.lower() for name in names))
        for view in self.root.iter("{*}workbookView"):
            if self.entries[int(view.get("activeTab", 0))].get("state", "visible") != "visible":
                yield "the active sheet is hidden"

    def name_faults(self):
        defined = self.root.findall("{*}definedNames/{*}definedName")
        tables = [table for part in self.sheets.values() for table in self.tables(part)]
        names = [(name.get("name"), name.get("localSheetId")) for name in defined]
        names += [(table.get("displayName"), None) for table in tables]
        for name, _ in names:
            if LOOKS_LIKE_A_CELL.fullmatch(name) or not re.fullmatch(r"[^\W\d][\w.]{0,254}", name):
                yield f"nothing may be called {name}"
        yield from (f"the name {name} is given twice" for name, _ in repeated((n.lower(), at) for n, at in names))
        yield from (f"two tables have the id {id}" for id in repeated(table.get("id") for table in tables))
        for name in defined:
            yield from (f"{name.get('name')}: {fault}" for fault in formula_faults(name.text or "", self.sheets.keys()))
            if name.get("name").startswith("_xlnm.") and (at := name.get("localSheetId")):
                sheet = self.entries[int(at)].get("name")
                if not re.search(f"{re.escape(sheet)}'?!|#REF!", name.text.replace("''", "'")):
                    yield f"the {name.get('name')} of {sheet} lies on another sheet"

    def text_faults(self):
        if any(length(text) > 32_767 for text in self.strings if len(text) > 16_000):
            yield "a cell holds more than 32,767 characters"
        for part in self.archive.namelist():
            if re.fullmatch(r"xl/charts/chart\d+\.xml", part):
                texts = (element.text for element in self.xml(part).xpath("//*[local-name()='tx']/*[local-name()='v']"))
                yield from ("the name of a series is longer than 255" for text in texts if length(text) > 255)

    def faults_on(self, part):
        xml = self.archive.read(part)
        # Formulas that differ only in their digits are as good as one.
        kinds = {
            (b'"shared"' in tag, text.translate(None, b"0123456789"), len(text)): text
            for tag, text in FORMULA.findall(xml)
        }
        for (is_shared, *_), text in kinds.items():
            formula = html.unescape(text.decode())
            yield from formula_faults(formula, self.sheets.keys())
            if is_shared and re.search("[!{]", QUOTED.sub("", formula).replace("#REF!", "")):
                yield f"a shared formula refers to another sheet, or holds an array: {formula}"
        start, end = xml.find(b"<sheetData>"), xml.rfind(b"</sheetData>")
        layout = etree.fromstring(xml[:start] + xml[end + len(b"</sheetData>") :] if start > 0 else xml)
        yield from self.layout_faults(layout)
        if any(float(height) > 409.5 for height in set(re.findall(rb' ht="([\d.]+)"', xml))):
            yield "a row is taller than 409 points"
        if re.search(rb' outlineLevel="(?:[89]|\d\d)', xml):
            yield "an outline is more than 7 deep"
        for table in self.tables(part):
            yield from self.table_faults(table, xml)

    def layout_faults(self, layout):
        for dimension in layout.iter("{*}dimension"):
            *_, right, bottom = range_boundaries(dimension.get("ref"))
            if right > 16_384 or bottom > 1_048_576:
                yield "there are cells beyond the last row or column"
        if any(float(column.get("width", 0)) > 255 for column in layout.iter("{*}col")):
            yield "a column is wider than 255"
        for rule in layout.iterfind("{*}dataValidations/{*}dataValidation"):
            for key, most in VALIDATION_LIMITS.items():
                if length(rule.get(key)) > most:
                    yield f"the {key} of {rule.get('sqref')} is longer than {most} characters"
            for formula in filter(None, (element.text for element in rule)):
                yield from formula_faults(formula, self.sheets.keys())
                if length(formula) > 257 or (rule.get("type") == "list" and formula.startswith('("')):
                    yield f"the validation of {rule.get('sqref')} is longer than 255 characters"
        for formula in layout.iterfind("{*}conditionalFormatting/{*}cfRule/{*}formula"):
            yield from formula_faults(formula.text, self.sheets.keys())
            if re.search("[!{]", QUOTED.sub("", formula.text).replace("#REF!", "")):
                yield "a conditional format refers to another sheet, or holds an array"

    def table_faults(self, table, xml):
        left, top, right, bottom = range_boundaries(table.get("ref"))
        headers = [column.get("name") for column in table.iter("{*}tableColumn")]
        if len(headers) != right - left + 1 or bottom == top:
            yield "a table's range does not fit its columns, or has no row"
        if repeated(header.lower() for header in headers) or any(length(header) > 255 for header in headers):
            yield "a table's headers are repeated, or longer than 255 characters"
        row = xml[(start := xml.find(b'<row r="%d"' % top)) : xml.find(b"</row>", start)].decode()
        shown = dict(re.findall(r'<c r="([A-Z]+)\d+"[^>]* t="s"[^>]*><v>(\d+)</v>', row))
        for column, header in enumerate(headers, left):
            index = shown.get(get_column_letter(column))
            if index and unescape(self.strings[int(index)]) != unescape(header):
                yield f"a table's column {header} has another header in its cell"


def repeated(items):
    return [item for item, times in Counter(items).items() if times > 1]
