"""Draw a random instance from one of the papers' families."""

import argparse

from bpmkp.cli.console import Exit, say
from bpmkp.formats.instance_out import beyond_text, instance_json, instance_text
from bpmkp.formats.target import Target
from bpmkp.generate import FAMILIES, generate

_EPILOG = """\
`bpmkp generate FAMILY --help` lists a family's options. The instance is printed in Dell'Amico's
text format, or as JSON if it has costs or cardinalities.

example:
  bpmkp generate fk --items 60 --knapsacks 10 --correlation strong --seed 1 --output fk.txt
"""


def declare(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EPILOG
    choices = parser.add_subparsers(
        title="families", metavar="FAMILY", dest="family", required=True
    )
    for name, family in FAMILIES.items():
        add = choices.add_parser(name, help=family.summary, description=family.summary).add_argument
        add("--items", metavar="N", type=int, required=True, help="the number of items")
        add("--knapsacks", metavar="M", type=int, required=True, help="the number of knapsacks")
        add("--seed", metavar="N", type=int, default=0, help="fixes the instance; default: 0")
        for option in family.options:
            add(
                f"--{option.name.replace('_', '-')}",
                metavar=None if option.choices else "X",
                type=option.type,
                choices=option.choices,
                default=option.default,
                help=f"{option.summary}; default: {option.default}",
            )
        add("--json", action="store_true", help="print JSON in any case")
        add("--output", metavar="PATH", help="write a .txt or .json file instead")


def run(options: argparse.Namespace) -> Exit:
    target = None if options.output is None else Target(options.output, ("txt", "json"))
    names = ["items", "knapsacks", "seed"]
    names += [each.name for each in FAMILIES[options.family].options]
    instance = generate(options.family, **{name: getattr(options, name) for name in names})
    as_json = target.format == "json" if target else options.json or bool(beyond_text(instance))
    content = instance_json(instance) if as_json else instance_text(instance)
    if target:
        target.write(content.encode())
    else:
        say(content.rstrip("\n"))
    return Exit.ANSWER
