"""The XML reader expands nothing, fetches nothing and keeps to its limits."""

import pytest

from wayside.lang.report import Mistake
from wayside.lang.xml import tree
from wayside.lang.xml.tree import read_xml
from wayside.text.diagnostics import Source
from wayside.text.reader import decode_source


def refusal(text):
    with pytest.raises(Mistake) as raised:
        read_xml(Source("plc.xml", text))
    return raised.value.diagnostic


@pytest.mark.parametrize(
    "text",
    [
        '\n<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;">]><a>&y;</a>',
        '\n<!DOCTYPE a [<!ENTITY x SYSTEM "other.xml">]><a>&x;</a>',
        '\n<!DOCTYPE a SYSTEM "other.dtd"><a/>',
        '<a>\n<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="other.xml"/></a>',
    ],
)
def test_entities_and_external_references_are_refused(text):
    found = refusal(text)
    assert "external reference" in found.message
    assert found.span.line == 2


@pytest.mark.parametrize(
    ("text", "line", "reason"),
    [
        ("", 1, "no element found"),
        ("<a>\n<b>\n</a>", 3, "mismatched tag"),
        ("<a>\n&x;</a>", 2, "undefined entity"),
    ],
)
def test_broken_xml_is_located(text, line, reason):
    found = refusal(text)
    assert (found.span.line, found.message) == (line, f"this is not well-formed XML: {reason}")


def test_nesting_and_size_are_limited(monkeypatch):
    assert read_xml(Source("plc.xml", "<a>" * 256 + "</a>" * 256)).tag == "a"
    assert "nested more than 256 deep" in refusal("<a>" * 257 + "</a>" * 257).message
    monkeypatch.setattr(tree, "MAX_ELEMENTS", 10)
    assert "more than 10 elements" in refusal(f"<a>{'<b/>' * 10}</a>").message


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("before", ["", "\r\n"])
def test_a_file_is_read_as_it_was_saved_whatever_it_declares(encoding, before):
    text = f'{before}<?xml version="1.0" encoding="utf-16"?>\r\n<p:a note="20 °C"/>'
    root = read_xml(decode_source("plc.xml", text.encode(encoding)))
    assert (root.tag, root.get("note"), root.span.line) == ("a", "20 °C", 2 + bool(before))


def test_an_attribute_is_found_on_a_later_line_and_not_inside_another():
    root = read_xml(Source("plc.xml", """<a title="é name='no' >"\n   name='yes'/>"""))
    span = root.attribute("name").span
    assert (span.line, span.column, span.length) == (2, 10, 3)
