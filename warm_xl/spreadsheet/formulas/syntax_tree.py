"""A formula as a tree: the lexer's tokens, with each call and each pair of brackets made a group."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias, TypeGuard

from warm_xl.spreadsheet.addresses import Area
from warm_xl.spreadsheet.formulas import PREFIX
from warm_xl.spreadsheet.formulas.lexer import POINTERS, Kind, Token, token_of, tokens

# Excel puts the add-in's path, or _xludf., before a function that it could not find when it saved.
_WARM_CALL = re.compile(rf"(?:^|[!.])({PREFIX}\w+)\($", re.IGNORECASE)
_DEEPEST = 64  # Excel's limit on nested functions
_STRAY = {"'", "[", "]", "!", "}"}  # each can stand only inside another token, or at the end of an array


class Group(NamedTuple):
    """A function call, or plain brackets if its name is empty. `opener` is the name as written, with its bracket."""

    name: str
    opener: str
    args: list["Nodes"]


Node: TypeAlias = Token | Group
Nodes: TypeAlias = list[Node]


def parse(formula: str) -> Nodes:
    """A formula's tree. A formula that cannot be read is a ValueError.

    An array constant is one token. A space is kept only where it is the operator that intersects two ranges.

    >>> unparse(parse("SUM( A1:B2 B1:C3, {1,2} )"))
    'SUM(A1:B2 B1:C3,{1,2})'
    """
    open_groups = [Group("", "", [[]])]
    stream = iter(tokens(formula))
    space = None
    for token in stream:
        if token.kind == "space":
            space = token
            continue
        _check(token)
        group = open_groups[-1]
        nodes = group.args[-1]
        if space and nodes and _intersects(nodes[-1], token):
            nodes.append(space)
        space = None
        if token.kind == "function" or token.text == "(":
            if len(open_groups) > _DEEPEST:
                raise ValueError("The formula is nested too deeply.")
            open_groups.append(Group(_function_name(token), token.text, [[]]))
            nodes.append(open_groups[-1])
        elif token.text == ")":
            if len(open_groups) == 1:
                raise ValueError("A bracket is closed that was not opened.")
            open_groups.pop()
        elif token.text in (",", ";") and group.name:
            group.args.append([])
        elif token.text == "{":
            nodes.append(_array(stream))
        elif token.kind == "error":  # the engine cannot read Data!#REF!, which means the same as #REF!
            nodes.append(token_of(token.word))
        else:
            nodes.append(token)
    if len(open_groups) > 1:
        raise ValueError("A bracket is not closed.")
    return open_groups[0].args[0]


def _check(token: Token) -> None:
    if token.text in _STRAY:
        raise ValueError(f"There is a stray {token.text}.")
    if token.kind == "text" and token.text.count('"') % 2:
        raise ValueError("Some text has no closing quote.")


def _intersects(before: Node, after: Token) -> bool:
    """Whether a space stands between two things that may both be ranges."""
    if isinstance(before, Token):
        if before.kind == "name" and after.text == "(":  # a call, as in SUM (A1:A3)
            return False
        if before.kind not in POINTERS and before.text != "#":
            return False
    return after.kind in POINTERS or after.kind in ("function", "error") or after.text == "("


def _array(stream: Iterator[Token]) -> Token:
    """An array constant whose opening brace has been read."""
    text = "{"
    for token in stream:
        text += token.text
        if token.text == "}":
            return Token("array", text, text.upper())
    raise ValueError("An array has no closing brace.")


def _function_name(opener: Token) -> str:
    """A name in upper case. That of another workbook's or an add-in's function keeps its prefix, unless it is ours."""
    if warm_call := _WARM_CALL.search(opener.text):
        return warm_call[1].upper()
    as_written = opener.text[:-1].upper()
    if opener.kind != "function" or opener.prefix or as_written.startswith("_XLUDF."):
        return as_written
    return opener.word


def unparse(nodes: Nodes) -> str:
    """A tree as a formula."""
    pieces = []
    for node in nodes:
        if isinstance(node, Token):
            pieces.append(node.text)
        else:
            pieces.append(node.opener + ",".join(map(unparse, node.args)) + ")")
    return "".join(pieces)


def mapped(nodes: Nodes, change: Callable[[Node], Node]) -> Nodes:
    """A tree with each node changed, outer ones first."""
    changed: Nodes = []
    for node in map(change, nodes):
        if isinstance(node, Group):
            node = node._replace(args=[mapped(arg, change) for arg in node.args])
        changed.append(node)
    return changed


def groups(nodes: Nodes) -> Iterator[Group]:
    """Every group, outer ones first."""
    for node in nodes:
        if isinstance(node, Group):
            yield node
            for arg in node.args:
                yield from groups(arg)


def only(nodes: Nodes, kind: Kind) -> Token | None:
    """The token of an expression that is nothing but one token of this kind."""
    if len(nodes) == 1 and isinstance(nodes[0], Token) and nodes[0].kind == kind:
        return nodes[0]
    return None


def area_of(nodes: Nodes) -> Area | None:
    """The cells of an expression that is a plain reference."""
    token = only(nodes, "reference")
    if token and token.reference:
        return token.reference.area
    return None


def mentions_warm(formula: str) -> bool:
    """Whether a formula, readable or not, seems to call a `WARM_` function."""
    without_text = re.sub(r'"[^"]*"', "", formula)
    return bool(re.search(rf"\b{PREFIX}\w+\(", without_text, re.IGNORECASE))


def is_warm_call(node: Node) -> TypeGuard[Group]:
    """Whether a node calls a `WARM_` function."""
    return isinstance(node, Group) and node.name.startswith(PREFIX)


def warm_calls(nodes: Nodes) -> list[Group]:
    """The calls to `WARM_` functions."""
    return [group for group in groups(nodes) if is_warm_call(group)]
