"""`steadytrace methods`: what can be given to --method and --set."""

import inspect
import textwrap
from argparse import Namespace

from steadytrace.cli import console
from steadytrace.registry import Method, get_method, list_methods

_REFERENCE = {"none": "", "optional": "Can use --reference.", "required": "Needs --reference."}


def run(arguments: Namespace) -> None:
    if arguments.name:
        method = get_method(arguments.name)
        _summarise(method, len(method.name))
        for line in ["", *(inspect.getdoc(method.function) or "").splitlines()]:
            console.say(line)
        return
    for name in list_methods():
        _summarise(get_method(name), max(map(len, list_methods())))
    console.say()
    console.say("`steadytrace methods METHOD` explains each parameter; --set changes one.")


def _summarise(method: Method, width: int) -> None:
    defaults = " ".join(f"{key}={value}" for key, value in method.defaults.items())
    paragraphs = [f"{method.summary} {_REFERENCE[method.reference]}", defaults]
    lines = [line for text in paragraphs for line in textwrap.wrap(text, 97 - width)]
    for number, line in enumerate(lines):
        console.say(f"{'' if number else method.name:{width}}  {line}")
