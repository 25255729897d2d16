"""The files of the extension, and the Basic functions that make bare names in an .xlsx compute."""

import json
from collections.abc import Collection
from importlib.metadata import version
from importlib.resources import files
from xml.sax.saxutils import escape

from relxl_udfs.catalogue import Function, Takes
from relxl_udfs.functions import FUNCTIONS
from relxl_udfs.health import ISOLATED

IDENTIFIER = "org.relxl.calc"
SERVICE = "org.relxl.Functions"
WORKER = "relxl_udfs.calc.worker"
MODULE, TABLES_MODULE = "relxl_functions", "relxl_tables"
BASIC_MARK = "' Written by relxl"

_BASIC_HEAD = f'{BASIC_MARK}, so that its functions compute in .xlsx files. "relxl addin remove calc" takes it away.'
_LONG = (Takes.ROWS, Takes.TABLES, Takes.COLUMN)

_MANIFEST = """<?xml version="1.0" encoding="UTF-8"?>
<m:manifest xmlns:m="http://openoffice.org/2001/manifest">
<m:file-entry m:full-path="relxl.idl" m:media-type="application/vnd.sun.star.uno-typelibrary;type=RDB"/>
<m:file-entry m:full-path="component.py" m:media-type="application/vnd.sun.star.uno-component;type=Python"/>
<m:file-entry m:full-path="CalcAddIns.xcu" m:media-type="application/vnd.sun.star.configuration-data"/>
<m:file-entry m:full-path="Setup.xcu" m:media-type="application/vnd.sun.star.configuration-data"/>
</m:manifest>
"""

_DESCRIPTION = """<?xml version="1.0" encoding="UTF-8"?>
<description xmlns="http://openoffice.org/extensions/description/2006">
<identifier value="{identifier}"/><version value="{version}"/>
<display-name><name lang="en">relxl worksheet functions</name></display-name>
</description>
"""

_CONFIGURATION = """<?xml version="1.0" encoding="UTF-8"?>
<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" oor:name="CalcAddIns"
 oor:package="org.openoffice.Office">
<node oor:name="AddInInfo"><node oor:name="{service}" oor:op="replace"><node oor:name="AddInFunctions">
{functions}
</node></node></node>
</oor:component-data>
"""

# If a user resets the settings, LibreOffice takes the profile for new, and writes over the index of its macros.
_ALREADY_SET_UP = """<?xml version="1.0" encoding="UTF-8"?>
<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" oor:name="Setup" oor:package="org.openoffice">
<node oor:name="Office"><prop oor:name="ooSetupInstCompleted"><value>true</value></prop></node>
</oor:component-data>
"""


def contents(interpreter: str) -> dict[str, str]:
    """The text of each file of the .oxt, for a worker that runs in `interpreter`."""
    settings = {
        "command": [interpreter, *ISOLATED, "-m", WORKER],
        "service": SERVICE,
        "interface": "org.relxl.XFunctions",
        "repeats": {name: function.repeats for name, function in FUNCTIONS.items()},
    }
    descriptions = "\n".join(map(_description, FUNCTIONS.values()))
    return {
        "META-INF/manifest.xml": _MANIFEST,
        "description.xml": _DESCRIPTION.format(identifier=IDENTIFIER, version=version("relxl")),
        "CalcAddIns.xcu": _CONFIGURATION.format(service=SERVICE, functions=descriptions),
        "Setup.xcu": _ALREADY_SET_UP,
        "relxl.idl": _interface(),
        "component.py": resource("component.py"),
        "pythonpath/relxl_blanks.py": resource("blanks.py"),
        "pythonpath/relxl_document.py": resource("document.py"),
        "settings.json": json.dumps(settings),
    }


def basic(names: Collection[str]) -> dict[str, str]:
    """The source of each module. Calc looks for a function that an .xlsx names among macros, but not extensions.

    With VBA support a range arrives as an object, and not as a copy of what may be a million rows. But its cells are
    then computed during the call, and a long chain of such calls crashes Calc. So only functions of tables have it.
    """
    of_tables = [name for name in names if any(argument.takes in _LONG for argument in FUNCTIONS[name].arguments)]
    others = [name for name in names if name not in of_tables]
    return {
        MODULE: "\n".join([_BASIC_HEAD, "Option Compatible\n", resource("forward.bas"), *map(_wrapper, others)]),
        TABLES_MODULE: "\n".join([_BASIC_HEAD, "Option VBASupport 1\n", *map(_wrapper, of_tables)]),
    }


def _wrapper(name: str) -> str:
    return f'Function {name}(ParamArray a())\n    {name} = relxl_call("{name}", a)\nEnd Function\n'


def resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _interface() -> str:
    """Parameters are numbered, because IDL has its own rules for names. Calc fills in `document` by itself."""
    rows, document = "sequence< sequence<any> >", "[in] com::sun::star::beans::XPropertySet document"
    methods = [f"{rows} evaluate([in] string name, {document}, [in] sequence<any> arguments);"]
    for name, function in FUNCTIONS.items():
        kinds = ("sequence<any>" if argument.repeats else "any" for argument in function.arguments)
        parameters = [document, *(f"[in] {kind} a{number}" for number, kind in enumerate(kinds))]
        methods.append(f"{rows} {name}({', '.join(parameters)});")
    return "\n".join(["module org { module relxl { interface XFunctions {", *methods, "}; }; };\n"])


def _description(function: Function) -> str:
    parameters = "".join(
        _node(f"a{number}", DisplayName=argument.name, Description=argument.help)
        for number, argument in enumerate(function.arguments)
    )
    inside = f'<prop oor:name="Category"><value>Add-In</value></prop><node oor:name="Parameters">{parameters}</node>'
    name = function.name
    return _node(name, inside, DisplayName=name, CompatibilityName=name, Description=function.summary)


def _node(name: str, inside: str = "", **texts: str) -> str:
    properties = "".join(
        f'<prop oor:name="{key}"><value xml:lang="en-US">{escape(text)}</value></prop>' for key, text in texts.items()
    )
    return f'<node oor:name="{name}" oor:op="replace">{properties}{inside}</node>'
