"""What a program can rely on: the parameters behind each name, and the flags of each command."""

import inspect
import pkgutil
from enum import Enum
from pathlib import Path

import typer

from arbordom._cli.app import app as arbordom_app
from arbordom_checkers.commands import app as check_app

RELEASES = [Path(__file__).with_name(commit) for commit in ("f0c3efc", "e1f14e1")]


def parameters(function):
    """Each parameter as [name, kind, whether it has a default]."""
    return [
        [parameter.name, parameter.kind.name, parameter.default is not parameter.empty]
        for parameter in inspect.signature(function).parameters.values()
    ]


def calls_on_offer(name):
    """The name's own parameters, and for a class those of its public members. None where it takes no call."""
    item = pkgutil.resolve_name(name)
    if not inspect.isclass(item):
        return {name: parameters(item) if inspect.isfunction(item) else None}
    constructed = not issubclass(item, Enum) and inspect.isfunction(item.__init__) | issubclass(item, tuple)
    offered = {name: parameters(item) if constructed else None}
    for member in vars(item):
        if not member.startswith("_"):
            value = getattr(item, member)
            is_call = inspect.isfunction(value) or inspect.ismethod(value)
            offered[f"{name}.{member}"] = parameters(value) if is_call else None
    return offered


def flags_on_offer():
    """The flags of each command, such as "arbordom run"."""
    commands = {}
    for program, app in ("arbordom", arbordom_app), ("arbordom-check", check_app):
        group = typer.main.get_command(app)
        commands |= {program: group} | {f"{program} {name}": sub for name, sub in group.commands.items()}
    return {
        name: [
            flag
            for option in command.params
            for flag in option.opts + option.secondary_opts
            if flag[0] == "-"
        ]
        for name, command in commands.items()
    }
