"""Rewrites the command that the user typed into another, for advice that can be pasted."""

import shlex
import sys
from collections.abc import Collection, Sequence

import click


def reworded(name: str, without: Collection[str] = (), adding: Sequence[str] = ()) -> str | None:
    """The same arguments for the command `name`. It is None if they could not be pasted as shown."""
    parameters = click.get_current_context().command.params
    takes_value = {
        flag
        for each in parameters
        if isinstance(each, click.Option) and not each.is_flag
        for flag in each.opts
    }
    words, kept, rest = iter(sys.argv[2:]), list[str](), list[str]()
    for word in words:
        if word == "--":
            rest = [word, *words]
            break
        given = [word, next(words)] if word in takes_value else [word]
        kept += [] if word.partition("=")[0] in without else given
    command = shlex.join(["sbc", name, *kept, *adding, *rest])
    return command if command.isprintable() else None
