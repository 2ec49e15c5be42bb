"""Results as JUnit XML, which CI systems show test by test."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from wayside.sim.report.tables import failure_lines, result_text
from wayside.sim.runner import Result
from wayside.site import Site
from wayside.text.diagnostics import printable


def junit_xml(site: Site, results: Sequence[Result]) -> str:
    name, failed = printable(site.name), sum(bool(result.failures) for result in results)
    counts = {"name": name, "tests": str(len(results)), "failures": str(failed), "errors": "0"}
    root = Element("testsuites", counts)
    suite = SubElement(root, "testsuite", counts, skipped="0")
    for result in results:
        file = printable(str(result.case.path))
        case = SubElement(suite, "testcase", name=printable(result.case.name), classname=name, file=file)
        if result.failures:
            lines = [*map(printable, failure_lines(result, whole=True))]
            SubElement(case, "failure", type=result.failures[0].kind, message=lines[0]).text = "\n".join(
                lines
            )
        SubElement(case, "system-out").text = result_text(result)
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'
