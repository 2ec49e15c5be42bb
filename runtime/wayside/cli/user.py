"""`wayside user`."""

from __future__ import annotations

import json
import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wayside.cli._shared import JsonOption, SiteArgument, StateOption
from wayside.text.diagnostics import InputError, printable

if TYPE_CHECKING:
    from wayside.host.accounts import Accounts

app = typer.Typer(no_args_is_help=True, help="Manage who may log in. A running site follows at once.")


class RoleName(StrEnum):
    VIEWER = "viewer"
    OPERATOR = "operator"
    ENGINEER = "engineer"


NameArgument = Annotated[str, typer.Argument(metavar="NAME", help="The account's name.")]
StdinOption = Annotated[
    bool, typer.Option("--password-stdin", help="Read the password from standard input, even on a terminal.")
]
_ROLES = "A viewer reads, an operator also sends commands, and an engineer also forces, resets and reloads."


@app.command()
def add(
    site: SiteArgument,
    name: NameArgument,
    role: Annotated[RoleName, typer.Option(case_sensitive=False, help=_ROLES)] = RoleName.VIEWER,
    state: StateOption = None,
    password_stdin: StdinOption = False,
) -> None:
    """Add an account. The password is asked for, or else is the first line of standard input."""
    from wayside.host.accounts import UserRole

    accounts = _accounts(site, state)
    accounts.check_new(name)
    accounts.add(name, UserRole[role.name], _password(password_stdin))
    print(f"added {accounts.existing(name).name} as {role} in {accounts.path}")


@app.command()
def password(
    site: SiteArgument, name: NameArgument, state: StateOption = None, password_stdin: StdinOption = False
) -> None:
    """Set a new password, which ends the account's sessions."""
    accounts = _accounts(site, state)
    name = accounts.existing(name).name
    accounts.set_password(name, _password(password_stdin))
    print(f"changed the password of {name}")


@app.command()
def role(
    site: SiteArgument,
    name: NameArgument,
    role: Annotated[RoleName, typer.Argument(metavar="ROLE", case_sensitive=False, help=_ROLES)],
    state: StateOption = None,
) -> None:
    """Change an account's role."""
    from wayside.host.accounts import UserRole

    accounts = _accounts(site, state)
    name = accounts.existing(name).name
    accounts.set_role(name, UserRole[role.name])
    print(f"{name} now has the role of {role}")


@app.command()
def remove(site: SiteArgument, name: NameArgument, state: StateOption = None) -> None:
    """Remove an account, which ends its sessions."""
    accounts = _accounts(site, state)
    name = accounts.existing(name).name
    accounts.remove(name)
    print(f"removed {name}")


@app.command("list")
def list_accounts(site: SiteArgument, state: StateOption = None, as_json: JsonOption = False) -> None:
    """List the accounts and their roles."""
    accounts = _accounts(site, state)
    roles = {name: str(account.role) for name, account in accounts.all().items()}
    if as_json:
        print(json.dumps([{"name": name, "role": role} for name, role in roles.items()], indent=2))
    else:
        lines = [f"{role:8}  {printable(name)}" for name, role in roles.items()]
        print("\n".join(lines) or f"there are no accounts in {accounts.path.parent}")


def _accounts(site: str, state: Path | None) -> Accounts:
    from wayside.host.accounts import Accounts
    from wayside.host.state_folder import state_folder
    from wayside.site.finding import find_site

    return Accounts(state_folder(find_site(site), state))


def _password(from_stdin: bool) -> str:

    if sys.stdin is None:
        raise InputError.at(None, "there is no password to read", "Give it on standard input.")
    if from_stdin or not sys.stdin.isatty():
        line = sys.stdin.buffer.readline(8192)
        try:
            return line.decode("utf-8-sig").rstrip("\r\n")
        except UnicodeDecodeError:
            raise InputError.at(None, "the password is not UTF-8 text", "Save it as UTF-8.") from None
    return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True))
