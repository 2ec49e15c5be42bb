"""The front end for Structured Text: text to tokens, and tokens to a syntax tree by recursive descent.

The parser is written out and not generated, because it must carry on after a mistake to report the next one,
and must name what it refuses (IL, pointers, methods) instead of listing the tokens that it expected.
"""
