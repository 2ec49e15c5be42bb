"""What a client may do: write a command, or call an engineer's method. The hub checks the role and logs."""

from __future__ import annotations

from dataclasses import dataclass

import structlog
from asyncua import ua

from wayside.host.accounts import User, UserRole
from wayside.lang.ir import Role
from wayside.lang.types import STRING, TIME
from wayside.model.hub import Hub
from wayside.model.requests import DEFAULT_FORCE, Refused, Why
from wayside.protocols.opcua.server.variants import from_variant

log = structlog.get_logger()

_CODES, _IDS = ua.StatusCodes, ua.ObjectIds
_STATUS = {
    Why.DENIED: _CODES.BadUserAccessDenied,
    Why.UNKNOWN: _CODES.BadNodeIdUnknown,
    Why.READ_ONLY: _CODES.BadNotWritable,
    Why.TYPE: _CODES.BadTypeMismatch,
    Why.RANGE: _CODES.BadOutOfRange,
    Why.STATE: _CODES.BadInvalidState,
    Why.LOGIC: _CODES.BadConfigurationError,
}


@dataclass(frozen=True, slots=True)
class Signature:
    """Each input is its name, its data type and its description. Every method returns one sentence."""

    description: str
    inputs: tuple[tuple[str, int, str], ...] = ()

    def arguments(self, inputs: bool) -> list[ua.Argument]:
        listed = self.inputs if inputs else (("result", _IDS.String, "What was done"),)
        return [
            ua.Argument(name, ua.NodeId(type), ua.ValueRank.Scalar, [], ua.LocalizedText(description))
            for name, type, description in listed
        ]


SIGNATURES = {
    "runtime.force": Signature(
        "Holds a variable at a value for a time",
        (
            ("name", _IDS.String, "The variable"),
            ("value", _IDS.BaseDataType, "Of the variable's type, or as text such as T#5s"),
            ("duration", _IDS.Duration, "In milliseconds. 0 is one hour"),
        ),
    ),
    "runtime.unforce": Signature("Releases a force", (("name", _IDS.String, "The variable, or * for all"),)),
    "runtime.reset_fault": Signature("Runs the logic again after a fault"),
    "runtime.reload": Signature("Loads the logic from the site's files, without stopping"),
}


async def write(hub: Hub, user: User, name: str, request: ua.WriteValue) -> int:
    """Send the command that `request` stands for, and give the status for the client."""
    slot = hub.image.slots.get(name)
    if slot is None:
        return int(_CODES.BadNotWritable if user.role >= UserRole.OPERATOR else _CODES.BadUserAccessDenied)
    variable, value = hub.image.variables[slot], None
    # For anyone or anything else the hub's refusal comes first, whatever the value.
    if user.role >= UserRole.OPERATOR and variable.role is Role.COMMAND:
        status = request.Value.StatusCode
        if request.IndexRange or (status is not None and status.value != _CODES.Good):
            return int(_CODES.BadWriteNotSupported)
        try:
            value = from_variant(name, variable.type, request.Value.Value)
        except Refused as refusal:
            log.warning("command refused", tag=name, user=user.name, reason=refusal.message)
            return int(_STATUS[refusal.why])
    try:
        await hub.command(name, value, user)
    except Refused as refusal:
        return int(_STATUS[refusal.why])
    return int(_CODES.Good)


async def call(hub: Hub, user: User, method: str, arguments: list[ua.Variant]) -> ua.CallMethodResult:
    wanted = len(SIGNATURES[method].inputs)
    if user.role < UserRole.ENGINEER:
        log.warning("call refused", method=method, user=user.name, reason="it needs the role of engineer")
        return result(_CODES.BadUserAccessDenied)
    if len(arguments) != wanted:
        return result(_CODES.BadArgumentsMissing if len(arguments) < wanted else _CODES.BadTooManyArguments)
    try:
        done = await _perform(hub, user, method, arguments)
    except Refused as refusal:
        return result(_STATUS[refusal.why])
    return ua.CallMethodResult(
        InputArgumentResults=[ua.StatusCode()] * wanted, OutputArguments=[ua.Variant(done)]
    )


def result(status: int) -> ua.CallMethodResult:
    return ua.CallMethodResult(StatusCode=ua.StatusCode(status))


async def _perform(hub: Hub, user: User, method: str, arguments: list[ua.Variant]) -> str:
    if method == "runtime.reset_fault":
        return await hub.reset_fault(user)
    if method == "runtime.reload":
        return await hub.reload(user)
    name = str(from_variant("name", STRING, arguments[0]))
    if method == "runtime.unforce":
        return await hub.unforce(None if name == "*" else name, user)
    type = hub.image.variables[hub.slot(name)].type
    as_text = arguments[1].VariantType == ua.VariantType.String
    value = from_variant(name, STRING if as_text else type, arguments[1])
    duration = from_variant("duration", TIME, arguments[2])
    assert isinstance(duration, int)
    return await hub.force(name, value, user, duration or DEFAULT_FORCE)
