"""An MkDocs hook that turns the manual's equations into MathML, so that the site needs no script from elsewhere."""

import html
import re

from latex2mathml.converter import convert

_EQUATION = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_page_content(content: str, **_: object) -> str:
    def mathml(match: re.Match[str]) -> str:
        # Alignment within an equation is a table in MathML.
        latex = re.sub(r"\\(begin|end)\{(aligned|gathered)\}", r"\\\1{split}", html.unescape(match[2]))
        return str(convert(latex, display="block" if match[1] == "div" else "inline"))

    return _EQUATION.sub(mathml, content)
