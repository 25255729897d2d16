"""The worksheet functions, one module for each family."""

from relxl_udfs.catalogue import Function
from relxl_udfs.functions import blocks, errors, life, redundancy, safety, spares, tables

FUNCTIONS = {
    function.name: function
    for family in (spares, blocks, life, redundancy, safety, tables, errors)
    for function in vars(family).values()
    if isinstance(function, Function)
}
