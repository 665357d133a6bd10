"""The units and currencies that may stand in a header or beside a number.

Nothing is converted. They are known so that a mixture is refused, and so that the "k" of "5k" is
never taken for a unit.
"""

import unicodedata

_SPELLINGS = (
    "mg",
    "g gram grams gr",
    "kg kgs kilo kilos kilogram kilograms",
    "t ton tons tonne tonnes",
    "lb lbs",
    "oz",
    "ml",
    "l litre litres liter liters",
    "m3 m³ cbm",
    "m2 m² sqm",
    "mm",
    "cm",
    "s sec seconds",
    "min mins minutes",
    "h hr hrs hours",
    "days day",
    "kb",
    "mb",
    "gb",
    "tb",
    "kw",
    "kwh",
    "pcs pc pieces",
    "$ usd us$ cad aud nzd c$ a$ r$ brl mxn",
    "€ eur euro euros",
    "£ gbp",
    "¥ ￥ jpy cny 円 元",
    "₹ inr rs",
    "chf fr",
    "kr sek nok dkk",
    "zł pln",
    "kč czk",
)
_UNITS = {word: line.split()[0] for line in _SPELLINGS for word in line.split()}


def unit_named(text: str) -> str | None:
    """The usual spelling of a unit or currency, or None if the text is neither."""
    word = text.strip(" .").casefold()
    is_currency_sign = len(word) == 1 and unicodedata.category(word) == "Sc"
    return _UNITS.get(word, word if is_currency_sign else None)
