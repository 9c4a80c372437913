"""A formula as a tree of tokens and bracketed groups."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias, TypeGuard

from warm_xl.functions import PREFIX
from warm_xl.hosts import embedded

# Excel puts the add-in's path, or _xludf., before a function that it could not find when it saved.
_WARM_CALL = re.compile(rf"(?:^|[!.])({PREFIX}\w+)\($", re.IGNORECASE)
_FILE_PREFIX = re.compile(r"^(_xlfn\.|_xlws\.)+", re.IGNORECASE)
_DEEPEST = 65  # Excel nests functions 64 deep


class Token(NamedTuple):
    """An operand or an operator. `kind` is `Range` for references and names, `Text`, `Number`, `OpInfix` and so on."""

    text: str
    kind: str


class Group(NamedTuple):
    """A function call, or plain brackets if its name is empty. `opener` is the name as written, with its bracket."""

    name: str
    opener: str
    args: list["Nodes"]


Nodes: TypeAlias = list[Token | Group]


def parse(formula: str) -> Nodes:
    """A formula's tree. An array constant is one token. A formula that cannot be read is a ValueError."""
    stack = [Group("", "", [[]])]
    tokens = iter(embedded.tokens(formula))
    for text, kind, subkind in tokens:
        nodes = stack[-1].args[-1]
        if kind == "Array":
            nodes.append(Token(text + _until_brace(tokens), "Array"))
        elif subkind == "Open":
            stack.append(Group(_name(text), text, [[]]))
            nodes.append(stack[-1])
        elif subkind == "Close" and len(stack) > 1:
            stack.pop()
        elif kind == "Sep" and stack[-1].name:
            stack[-1].args.append([])
        elif kind != "Whitespace":
            nodes.append(Token(text, subkind if kind == "Operand" else kind))
        if len(stack) > _DEEPEST:
            raise ValueError("The formula is nested too deeply.")
    return stack[0].args[0]


def _until_brace(tokens: Iterator[tuple[str, str, str]]) -> str:
    inside = ""
    for text, kind, _ in tokens:
        inside += text
        if kind == "Array":
            break
    return inside


def _name(opener: str) -> str:
    match = _WARM_CALL.search(opener)
    return (match[1] if match else _FILE_PREFIX.sub("", opener[:-1])).upper()


def unparse(nodes: Nodes) -> str:
    """A tree as a formula."""
    return "".join(
        node.text if isinstance(node, Token) else f"{node.opener}{','.join(map(unparse, node.args))})" for node in nodes
    )


def mapped(nodes: Nodes, change: Callable[[Token | Group], Token | Group]) -> Nodes:
    """A tree with each node changed, outer ones first."""
    changed = map(change, nodes)
    return [n._replace(args=[mapped(arg, change) for arg in n.args]) if isinstance(n, Group) else n for n in changed]


def groups(nodes: Nodes) -> Iterator[Group]:
    """Every group, outer ones first."""
    for node in nodes:
        if isinstance(node, Group):
            yield node
            for arg in node.args:
                yield from groups(arg)


def only(nodes: Nodes, kind: str) -> str:
    """The text of an expression that is a single token of this kind, or else nothing."""
    return nodes[0].text if len(nodes) == 1 and isinstance(nodes[0], Token) and nodes[0].kind == kind else ""


def mentions_warm(formula: str) -> bool:
    """Whether a formula, readable or not, seems to call a `WARM_` function."""
    return bool(re.search(rf"\b{PREFIX}\w+\(", re.sub(r'"[^"]*"', "", formula), re.IGNORECASE))


def is_warm_call(node: Token | Group) -> TypeGuard[Group]:
    """Whether a node calls a `WARM_` function."""
    return isinstance(node, Group) and node.name.startswith(PREFIX)


def warm_calls(nodes: Nodes) -> list[Group]:
    """The calls to `WARM_` functions."""
    return [group for group in groups(nodes) if is_warm_call(group)]
