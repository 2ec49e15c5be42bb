"""wayside reload"""

from __future__ import annotations

import sys
from typing import Annotated

import typer

from wayside.cli._changing import DryRunOption, print_preview
from wayside.cli._running import UserOption, client, print_outcome
from wayside.cli._shared import JsonOption, RuleTimeOption, SiteArgument, StateOption, rule_seconds
from wayside.text.diagnostics import printable


def command(
    site: SiteArgument,
    check: Annotated[
        bool, typer.Option("--check", help="Reload only if the scenarios pass and the rules are proved.")
    ] = False,
    dry_run: DryRunOption = False,
    timeout: RuleTimeOption = "30s",
    state: StateOption = None,
    user: UserOption = None,
    as_json: JsonOption = False,
) -> None:
    """Load a running site's changed logic between two scans, as SIGHUP does, and show the outcome.

    Logic that does not compile or that faults on a copy of the live state is refused, and so is a change that
    needs a restart. The old logic then runs on.
    """
    seconds, service = rule_seconds(timeout), client(site, state, user)
    if not (check or dry_run):
        print_outcome(service.ask("reload"), as_json)
        return
    preview = service.ask("reload", dry_run=True)
    # Files that fault go on to a real refusal, which the service remembers at a restart.
    if not (check and (preview["ok"] or (preview["faults"] and not dry_run))):
        print_preview(preview, as_json)
        return

    from wayside.service.control.checking import check_change
    from wayside.site import load_site

    if removed := preview["rules"]["removed"]:
        print(printable(f"warning: the edit removes rules: {', '.join(removed)}"), file=sys.stderr)
    loaded = load_site(service.site_file)
    found = check_change(loaded, seconds, lambda line: as_json or print(line, flush=True))
    details = "\n".join(found.details)
    if not dry_run:
        reply = service.ask("reload", details, checked=loaded.fingerprint, objection=found.objection[:1000])
        print_outcome(reply | {"checks": found.summary}, as_json)
    elif found.objection:
        message = f"the reload would be refused: {found.objection}\n\n{details}"
        print_preview(preview | {"ok": False, "message": message, "checks": found.summary}, as_json)
    else:
        print_preview(preview | {"checks": found.summary}, as_json)
