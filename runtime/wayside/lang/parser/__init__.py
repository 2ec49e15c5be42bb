"""Tokens to a syntax tree, by recursive descent.

The parser is written out and not generated, because it must carry on after a mistake to report the next one,
and must name what it refuses (IL, SFC, methods) instead of listing the tokens that it expected.
"""

from wayside.lang.parser.expressions import parse_snippet
from wayside.lang.parser.files import parse_file

__all__ = ["parse_file", "parse_snippet"]
