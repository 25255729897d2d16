"""What every host needs of a declaration, and the files that are generated from the catalogue."""

import re

import pytest
from openpyxl import load_workbook
from openxml_audit import OpenXmlValidator

from relxl.workbook.stamp import save_new
from relxl_udfs import self_check
from relxl_udfs.functions import FUNCTIONS
from tests.support import ROOT

PROMISED = """
R_series(r, …) R_parallel(r, …) R_kofn(k, n, r) Q_series(q, …) Q_parallel(q, …) Q_kofn(k, n, q)
Spare_P(installed, rate, period, stock) Spare_risk(installed, rate, period, stock)
Fill_rate(installed, rate, period, stock) Backorders(installed, rate, period, stock)
Required_stock(installed, rate, period, risk) Replacement_time(installed, rate, stock, risk)
Failure_rate(failures, exposure, [confidence]) Life_stage(as_of, [production_end], [support_end])
Prudent_stock(installed, failures, exposure, period, risk, [drift])
R_exp(rate, t) R_weibull(shape, scale_h, t, [age]) R_rayleigh(sigma, t) Q_between(rate, t1, t)
Residual_life(in_service, life, as_of) R_vote(n, r, [voter]) R_redundant(r, copies, level, [switch])
R_standby(rate, t, spares, [dormant_rate], [switch], [active])
MTTF_standby(rate, spares, [dormant_rate], [switch], [active]) MTTF_kofn(k, n, rate, [restore_time], [crews])
Availability_kofn(k, n, rate, restore_time, [crews]) R_three_state(q_open, q_short, series, parallel) R_network(links)
LCM_spares(types, [settings], [components], [history])
LCM_systems(structure, components, [types], [settings], [links], [history])
LCM_importance(structure, components, [types], [settings], [links], [history])
LCM_cut_sets(structure, components, [types], [settings], [links], [history])
R_system(node, t, structure, components, [types], [settings], [links], [history]) Last_error()
Weibull_fit(ages, [failed], [entry], [counts], [confidence])
Replacement_age(shape, scale_h, planned_cost, failure_cost)
"""

# The reserved identifiers of the VBA language specification, [MS-VBAL] 3.3.5.2, and the wrappers' own variables.
RESERVED = """
abs addressof and any array as attribute boolean byref byte byval call case cbool cbyte ccur cdate cdbl cdec cdecl cint
circle clng clnglng clngptr close const csng cstr currency cvar cverr date debug decimal declare defbool defbyte defcur
defdate defdbl defdec defint deflng deflnglng deflngptr defobj defsng defstr defvar dim do doevents double each else
elseif empty end endif enum eqv erase event exit false fix for friend function get global gosub goto if imp implements
in input inputb int integer is lbound len lenb let like lineinput lock long longlong longptr loop lset me mod new next
not nothing null on open option optional or paramarray preserve print private pset public put raiseevent redim rem
resume return rset scale seek select set sgn shared single spc static stop string sub tab then to true type typeof
ubound unlock until variant wend while with withevents write xor arguments argsarray caller
"""


def test_the_names_and_arguments_are_as_promised():
    assert set(re.findall(r"\w+\(.*?\)", PROMISED)) <= {function.usage for function in FUNCTIONS.values()}


@pytest.mark.parametrize("function", FUNCTIONS.values(), ids=FUNCTIONS)
def test_a_declaration_suits_every_host(function):
    names = [function.name.lower(), *(argument.name for argument in function.arguments)]
    assert not set(names) & set(RESERVED.split())
    assert len(set(names)) == len(names)
    assert re.fullmatch(r"[A-Z]+[a-z]*(_[A-Za-z]+)*", function.name)  # IDL takes it, and it is no cell reference
    assert not function.repeats or not any(a.optional or a.takes.spills for a in function.arguments)  # xlwings' rule
    for text in (function.summary, *(argument.help for argument in function.arguments)):
        assert 15 < len(text) <= 255
        assert text.endswith(".")


def test_the_self_check_tries_every_function():
    assert set(FUNCTIONS) <= set(re.findall(r"(\w+)\(", " ".join(check.formula for check in self_check.checks())))


def test_the_shipped_self_check_is_current_and_valid(tmp_path):
    def cells(path):
        return {sheet.title: list(sheet.values) for sheet in load_workbook(path)}

    shipped, fresh = ROOT / "workbooks" / "self-check.xlsx", tmp_path / "self-check.xlsx"
    save_new(self_check.workbook(), fresh)
    assert cells(shipped) == cells(fresh), "Run: python workbooks/regenerate.py"
    assert [error.description for error in OpenXmlValidator().validate(fresh).errors] == []


def test_the_self_check_has_no_verdict_until_it_is_computed():
    sheet = load_workbook(ROOT / "workbooks" / "self-check.xlsx", data_only=True).worksheets[0]
    assert sheet[self_check.VERDICT].value in (None, "")
