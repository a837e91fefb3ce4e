"""A function from a cell, written out as a module. A bundle holds that, and no pickle."""

import ast
import dis
import inspect
import linecache
import math
import re
import sys
from collections.abc import Callable
from functools import partial
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from mec_experiments.errors import InputError
from mec_experiments.storage.redaction import is_secret, without_secrets

ENTRY = "measure"
MOST_ITEMS = 10**6
_GLOBAL_LOADS = ("LOAD_GLOBAL", "LOAD_NAME")
Definition = ast.FunctionDef | ast.Lambda


class Written(NamedTuple):
    """A module's `source`, and the function's `name` in it. It reads secrets from `variables`."""

    source: str
    name: str
    variables: dict[str, Any]


def module_source(function: Callable[..., Any], prefix: str = "MEC") -> Written:
    """The function with the present values of all that it uses. Its variables have the `prefix`."""
    writer = _Writer(prefix)
    expression = writer.expression(function)
    name = expression if expression.isidentifier() else writer.free_name(ENTRY)
    last = [] if name == expression else [f"{name} = {expression}"]
    source = "\n\n".join(["\n".join(sorted(writer.imports)), *writer.statements, *last]) + "\n"
    return Written(source, name, writer.variables)


class _Writer:
    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self.variables: dict[str, Any] = {}
        self.imports: set[str] = set()
        self.statements: list[str] = []
        self._bound: dict[str, Any] = {}

    def free_name(self, name: str) -> str:
        while name in self._bound:
            name += "_"
        return name

    def expression(self, value: Any) -> str:
        """Code for a value. What that needs is added to the module."""
        if isinstance(value, partial):
            self.imports.add("import functools")
            named = (f"{key}={self._named(key, item)}" for key, item in value.keywords.items())
            parts = [*map(self.expression, (value.func, *value.args)), *named]
            return f"functools.partial({', '.join(parts)})"
        if path := _importable(value):
            self.imports.add(f"import {path[0]}")
            return ".".join(path)
        if isinstance(plain := _undecorated(value), FunctionType):
            return self._define(value, plain)
        return self._data(value)

    def _data(self, value: Any) -> str:
        if isinstance(value, np.generic):
            value = value.item()
        if isinstance(value, float) and not math.isfinite(value):
            return f"float('{value}')"
        if type(value) is str and without_secrets(value) != value:
            return self._from_environment("secret", value)
        if value is None or type(value) in (bool, int, float, complex, str, bytes, range):
            return repr(value)
        if (
            isinstance(value, np.ndarray)
            and value.dtype.kind in "biufU"
            and value.size <= MOST_ITEMS
        ):
            self.imports.add("import numpy")
            array = f"numpy.array({self.expression(value.tolist())}, '{value.dtype}')"
            return f"{array}.reshape({value.shape})"
        if type(value) is dict:
            pairs = (f"{self.expression(k)}: {self._named(k, item)}" for k, item in value.items())
            return f"{{{', '.join(pairs)}}}"
        if type(value) in (list, tuple, set, frozenset):
            items = f"[{', '.join(map(self.expression, value))}]"
            return items if type(value) is list else f"{type(value).__name__}({items})"
        raise InputError(f"it uses a {type(value).__name__}, which cannot be written as code")

    def _named(self, name: Any, value: Any) -> str:
        if is_secret(name, value):
            return self._from_environment(name, value)
        if type(value) is str and without_secrets(value) != value:
            return self._from_environment(str(name), value)
        return self.expression(value)

    def _from_environment(self, name: str, value: Any) -> str:
        """Code that gets a secret from whoever runs it. All but a text is given as a literal."""
        variable = re.sub(r"\W", "_", f"{self._prefix}_{name}", flags=re.ASCII).upper()
        while self.variables.setdefault(variable, value) != value:
            variable += "_"
        self.imports.add("import os")
        if isinstance(value, str):
            return f"os.environ[{variable!r}]"
        self.imports.add("import ast")
        return f"ast.literal_eval(os.environ[{variable!r}])"

    def _define(self, value: Any, function: FunctionType) -> str:
        """`value` is the function with any decorators."""
        if known := [name for name, other in self._bound.items() if other is value]:
            return known[0]
        node = _definition(function)
        name = self.free_name(node.name if isinstance(node, ast.FunctionDef) else ENTRY)
        self._bound[name] = value
        _strip_signature(node)
        if isinstance(node, ast.FunctionDef):
            node.name = name
        cells = (cell.cell_contents for cell in function.__closure__ or ())
        visible = function.__globals__ | dict(
            zip(function.__code__.co_freevars, cells, strict=True)
        )
        for used in sorted(_outer_names(function, node) & visible.keys()):
            self._bind(used, visible[used])
        for part in ast.walk(node):
            if isinstance(part, ast.Attribute) and (module := self._module_at(part)):
                self.imports.add(f"import {module.__name__}")
        # Defaults have the values that they got when the function was defined.
        defaults = inspect.signature(function, follow_wrapped=False).parameters

        def default_of(argument: ast.arg) -> ast.expr:
            return ast.parse(
                self._named(argument.arg, defaults[argument.arg].default), mode="eval"
            ).body

        listed = node.args
        positional = [*listed.posonlyargs, *listed.args]
        listed.defaults = [*map(default_of, positional[len(positional) - len(listed.defaults) :])]
        pairs = zip(listed.kwonlyargs, listed.kw_defaults, strict=True)
        listed.kw_defaults = [default and default_of(argument) for argument, default in pairs]
        code = ast.unparse(node)
        self.statements.append(code if isinstance(node, ast.FunctionDef) else f"{name} = {code}")
        return name

    def _module_at(self, node: ast.expr) -> ModuleType | None:
        """The module that a name such as `xml.dom` stands for. Importing `xml` does not load it."""
        value = None
        if isinstance(node, ast.Name):
            value = self._bound.get(node.id)
        elif isinstance(node, ast.Attribute) and (package := self._module_at(node.value)):
            value = sys.modules.get(f"{package.__name__}.{node.attr}")
        return value if isinstance(value, ModuleType) else None

    def _bind(self, name: str, value: Any) -> None:
        if name in self._bound:
            if self._bound[name] is not value:
                raise InputError(f"it uses two different values named {name}")
            return
        if isinstance(value, ModuleType):
            alias = "" if name == value.__name__ else f" as {name}"
            self.imports.add(f"import {value.__name__}{alias}")
        elif (expression := self._named(name, value)) != name:
            self.statements.append(f"{name} = {expression}")
        self._bound[name] = value


def _importable(value: Any) -> tuple[str, str] | None:
    """The module and the name under which another process finds this very object."""
    module, name = getattr(value, "__module__", None), getattr(value, "__name__", None)
    if isinstance(value, np.ufunc):
        module = "numpy"
    if not isinstance(module, str) or not isinstance(name, str) or module == "__main__":
        return None
    return (module, name) if getattr(sys.modules.get(module), name, None) is value else None


def _undecorated(value: Any) -> Any:
    return inspect.unwrap(value) if callable(value) else value


def _definition(function: FunctionType) -> Definition:
    """The syntax of a function. Of several lambdas in a line, it is the one that holds its code."""
    code = function.__code__
    try:
        tree = ast.parse("".join(linecache.getlines(code.co_filename, function.__globals__)))
    except SyntaxError:
        tree = ast.parse("")
    spots = [(line, column) for line, _, column, end in code.co_positions() if line and end]
    found: list[Definition] = []
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.name == code.co_name:
            first = min([node.lineno, *(decorator.lineno for decorator in node.decorator_list)])
            found += [node] if first == code.co_firstlineno else []
        elif isinstance(node, ast.Lambda) and node.lineno == code.co_firstlineno:
            start, end = (node.lineno, node.col_offset), (node.end_lineno, node.end_col_offset)
            found += [node] if all(start <= spot <= end for spot in spots) else []
    if not found or any(isinstance(node, ast.Nonlocal) for node in ast.walk(found[-1])):
        raise InputError(f"the source of {code.co_name} is not at hand")
    return found[-1]


def _strip_signature(node: Definition) -> None:
    """Annotations may name what the module lacks."""
    for argument in ast.walk(node.args):
        if isinstance(argument, ast.arg):
            argument.annotation = None
    if isinstance(node, ast.FunctionDef):
        node.returns = None


def _outer_names(function: FunctionType, node: Definition) -> set[str]:
    """The globals and closed-over variables that the function or its decorators read."""
    names, waiting = set(function.__code__.co_freevars), [function.__code__]
    while waiting:
        code = waiting.pop()
        loads = (step for step in dis.get_instructions(code) if step.opname in _GLOBAL_LOADS)
        names.update(step.argval for step in loads)
        waiting += [constant for constant in code.co_consts if inspect.iscode(constant)]
    for decorator in getattr(node, "decorator_list", ()):
        names.update(part.id for part in ast.walk(decorator) if isinstance(part, ast.Name))
    return names
