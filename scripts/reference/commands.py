"""The commands and their arguments, from argparse, which has no public way to list them."""

from argparse import SUPPRESS, Action, ArgumentParser, _SubParsersAction
from collections import Counter
from collections.abc import Iterator

from saltgate.cli import arguments as client
from saltgate_admin import arguments as admin

from .markdown import table


def page() -> Iterator[str]:
    yield "# Commands"
    yield "[The command](../command-line.md) and [Operating](../operating.md) have the rules."
    for top in (client._grammar(), admin._grammar()):
        everywhere = dict.fromkeys(map(_described, _arguments(top)))
        commands = list(_commands(top))
        uses = Counter(_described(one) for _, _, parser in commands for one in _arguments(parser))
        # What several commands take is described once.
        common = everywhere | {one: None for one, count in uses.items() if count > 2 and one[1]}
        rows = []
        for name, summary, parser in commands:
            own = [one for one in _arguments(parser) if _described(one) not in everywhere]
            more = [f"`{a}`: {b}" for a, b in map(_described, own) if b and (a, b) not in common]
            rows.append(
                [f"`{' '.join([name, *_usage(parser, own)])}`", "<br>".join([summary, *more])]
            )
        yield from (f"## `{top.prog}`", table(["Command", "Effect"], rows))
        yield table(["Shared argument", "Meaning"], ([f"`{a}`", b] for a, b in common))


def _commands(parser: ArgumentParser) -> Iterator[tuple[str, str, ArgumentParser]]:
    for group in parser._actions:
        if isinstance(group, _SubParsersAction):
            for entry in group._choices_actions:
                command = group.choices[entry.dest]
                inner = [(f"{entry.dest} {name}", a, b) for name, a, b in _commands(command)]
                yield from inner or [(entry.dest, entry.help or "", command)]


def _arguments(parser: ArgumentParser) -> list[Action]:
    listed = (one for one in parser._actions if not isinstance(one, _SubParsersAction))
    return [one for one in listed if one.dest not in ("help", "version") and one.help != SUPPRESS]


def _described(one: Action) -> tuple[str, str]:
    choices = "|".join(one.choices) if one.choices and not one.metavar else ""
    value = choices or str(one.metavar or one.dest).upper()
    return " ".join([*one.option_strings[:1], *[value] * (one.nargs != 0)]), one.help or ""


def _usage(parser: ArgumentParser, own: list[Action]) -> Iterator[str]:
    groups = {one: g for g in parser._mutually_exclusive_groups for one in g._group_actions}
    for one in sorted(own, key=lambda one: bool(one.option_strings)):
        group = groups.get(one)
        either = group._group_actions if group else [one]
        if one is either[0]:
            text = " | ".join(_described(each)[0] for each in either)
            required = "({})" if group else "{}"
            yield (required if (group or one).required else "[{}]").format(text)
