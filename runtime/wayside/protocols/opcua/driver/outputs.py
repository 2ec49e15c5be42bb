"""An OPC UA device's outputs: learning what each node takes, writing it, and reading it back."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass, replace

from asyncua import ua

from wayside.lang.types import Kind, Raw
from wayside.protocols.core.backlog import Values
from wayside.protocols.core.outputs import Batch
from wayside.protocols.opcua.address import NodeAddress, node_of
from wayside.protocols.opcua.driver.link import Limit, ServerLink, content, value_of
from wayside.protocols.opcua.driver.messages import Fitted, Job, WorkerReport
from wayside.protocols.opcua.driver.variants import element_of, is_good, natural_type, to_variant
from wayside.text.durations import NEVER, SECOND

_ANY_TYPE = (ua.VariantType.Variant, ua.VariantType.Null, ua.VariantType.ExtensionObject)
ABSENT = ("BadNodeIdUnknown", "BadNodeIdInvalid")
_NO_RANGES = ("BadWriteNotSupported", "BadIndexRangeInvalid", "BadNotSupported", "BadNotImplemented")
# An output that is found changed this often in a row is being changed by the device.
_LOSSES = 3
_MANY_LOOKUPS = 4
# A gateway may give the old value for this long after a write.
_TIME_TO_SHOW = SECOND

#: By output, why it was refused.
Refusals = dict[str, str]


@dataclass(frozen=True, slots=True)
class _Form:
    """How a node is written. With `by_range`, the server takes one element of an array."""

    kind: ua.VariantType
    by_range: bool = False
    is_absent: bool = False


class OutputWriter:
    """It is the `Packing` of an OPC UA device, which applies or refuses each node of a request by itself."""

    atomic = False

    def __init__(
        self,
        job: Job,
        link: ServerLink,
        report: Callable[[WorkerReport], None],
        advise: Callable[[str, str], None],
    ) -> None:
        self._job, self._link, self._report, self._advise = job, link, report, advise
        self._points = {point.name: point for point in job.outputs}
        self._forms: dict[str, _Form] = {}
        self._sent: dict[str, ua.Variant] = {}
        self._clamped: set[str] = set()
        self._nans: set[str] = set()
        self._go_by_value: set[str] = set()
        self._no_ranges: set[str] = set()
        self._losses: Counter[str] = Counter()
        self._refused: set[str] = set()
        # For each array that is written whole: our outputs' values in it, and until when they are sure.
        self._elements: dict[NodeAddress, dict[str, tuple[object, int]]] = {}

    def start_again(self) -> None:
        """For a new connection, to a server that may have restarted."""
        for node, own in self._elements.items():
            self._elements[node] = {name: it for name, it in own.items() if it[1] == NEVER}

    def part_of(self, name: str) -> Sequence[str]:
        return (name,)

    def pack(self, needed: Sequence[str], barred: Set[str], most: int) -> tuple[list[str], int]:
        most = min(most, self._link.most[Limit.WRITE])
        nodes: dict[object, list[str]] = {}
        for name in needed:
            if (key := self._whole_array(name) or name) in nodes or len(nodes) < most:
                nodes.setdefault(key, []).append(name)
        return [name for names in nodes.values() for name in names], len(nodes)

    def wanted(self, values: dict[str, Raw]) -> Values:
        """NaN, which would never compare as written, becomes the safe value here."""
        for name, value in values.items():
            (self._nans.add if value != value else self._nans.discard)(name)
            if value != value or name in self._clamped:
                self._note_fit(name, value)
        return {name: self._points[name].safe if value != value else value for name, value in values.items()}

    def unfamiliar(self, batch: Batch) -> list[str]:
        return [name for name in batch.needed if name not in self._forms]

    def guess(self, names: list[str], unanswered: bool) -> None:
        """For safe values that cannot wait to be learnt. A server refuses a wrong type, and then they are.

        That is so of BOOLs that would take many requests, and of all once a lookup has gone `unanswered`.
        """
        if unanswered or len(names) > _MANY_LOOKUPS * self._link.most[Limit.READ]:
            for point in (self._points[name] for name in names if name not in self._refused):
                if node_of(point).index is None and (unanswered or point.type.kind is Kind.BOOL):
                    self._forms[point.name] = _Form(natural_type(point.type))

    async def learn(self, names: list[str]) -> None:
        """Find what some of these nodes take. If the server will not say, that is the point's own type."""
        link = self._link
        lookups: dict[str, list[ua.ReadValueId]] = {}
        for name in names:
            node, index = link.node(node_of(self._points[name])), node_of(self._points[name]).index
            own = [ua.ReadValueId(node, ua.AttributeIds.DataType)]
            # A value may be slow to read, or impossible, so it is asked for only if it must be.
            own += [value_of(node)] if index is not None or name in self._go_by_value else []
            own += [] if index is None else [value_of(node, index)]
            if lookups and sum(map(len, lookups.values())) + len(own) > link.most[Limit.READ]:
                break
            lookups[name] = own
        results = iter(await link.read_all([item for own in lookups.values() for item in own]))
        for point in (self._points[name] for name in lookups):
            declared = next(results)
            whole = next(results) if len(lookups[point.name]) > 1 else declared
            kind = await self._kind(declared)
            if point.name in self._go_by_value and content(whole) is not None:
                kind = whole.Value.VariantType
            # A server that ignores the range would replace the whole array with the one element.
            part = None if node_of(point).index is None else content(next(results))
            by_range = isinstance(part, list) and len(part) == 1 and part != content(whole)
            by_range &= point.name not in self._no_ranges
            kind = natural_type(point.type) if kind in _ANY_TYPE else kind
            is_absent = whole.StatusCode is not None and whole.StatusCode.name in ABSENT
            self._forms[point.name] = _Form(kind, by_range, is_absent)

    async def arrays(self, batch: Batch) -> dict[ua.NodeId, ua.DataValue]:
        """The present values of the arrays that must be written whole."""
        addresses = (node_of(self._points[name]) for name in batch.needed if not self._forms[name].by_range)
        nodes = list(dict.fromkeys(self._link.node(it) for it in addresses if it.index is not None))
        return dict(zip(nodes, await self._link.read_all([value_of(node) for node in nodes]), strict=True))

    async def write(self, batch: Batch, arrays: dict[ua.NodeId, ua.DataValue]) -> Refusals:
        refusals: Refusals = {}
        writes: dict[object, tuple[ua.WriteValue, list[str]]] = {}
        for name, value in batch.values.items():
            try:
                self._add(name, value, arrays, writes)
            except ValueError as error:
                refusals[name] = str(error)
        values = [write for write, _ in writes.values()]
        link = self._link
        results = (
            await link.limited(Limit.WRITE, len(values), lambda: link.connection.write(values))
            if values
            else []
        )
        for (_, names), status in zip(writes.values(), results, strict=True):
            for name in () if is_good(status) else names:
                refusals[name] = f"writing {self._points[name].address}: {status.name}"
                if status.name == "BadTypeMismatch":
                    self._go_by_value ^= {name}
                elif status.name in _NO_RANGES:
                    self._no_ranges.add(name)
        for name in batch.values.keys() - refusals.keys():
            if batch.values[name] != self._points[name].safe and self._points[name].refresh:
                self._note_element(name, batch.values[name], time.monotonic_ns() + _TIME_TO_SHOW)
        self._refused.update(refusals)
        for name in refusals:
            self._forms.pop(name, None)  # The node may have been made again, with another type.
        return refusals

    async def read_back(self, names: list[str]) -> list[str]:
        """One request. Gives those that do not hold what was written, and so are to be written again.

        To write a node may be to give a command, so one that has kept its value is left alone.
        """
        link, lost = self._link, []
        results = await link.read([value_of(link.node(node_of(self._points[name]))) for name in names])
        for name, data in zip(names, results, strict=True):
            held = (
                element_of(data.Value, node_of(self._points[name]).index)
                if is_good(data.StatusCode)
                else None
            )
            if held is not None and held.Value == self._sent[name].Value:
                del self._losses[name]
                continue
            lost.append(name)
            if held is None or held.VariantType != self._sent[name].VariantType:
                self._forms.pop(name, None)
            self._losses[name] += 1
            if held is not None and self._losses[name] >= _LOSSES:
                advice = (
                    f"keeps changing {name}: if that is a command which clears itself, set `refresh: false`"
                )
                self._advise(name, advice)
        return lost

    def _add(
        self,
        name: str,
        value: object,
        arrays: dict[ua.NodeId, ua.DataValue],
        writes: dict[object, tuple[ua.WriteValue, list[str]]],
    ) -> None:
        assert isinstance(value, int | float | str)
        point, form = self._points[name], self._forms[name]
        node, index = self._link.node(node_of(point)), node_of(point).index
        if form.is_absent:
            raise ValueError(f"writing {point.address}: {ABSENT[0]}")
        self._sent[name] = variant = to_variant(point, value, form.kind)[0]
        if name not in self._nans:
            self._note_fit(name, value)
        if index is None:
            writes[name] = _write(node, variant), [name]
        elif form.by_range:
            writes[name] = _write(node, ua.Variant([variant.Value], form.kind), str(index)), [name]
        elif not is_good(status := arrays[node].StatusCode):
            raise ValueError(f"writing {point.address}: {status.name}")
        elif element_of(whole := arrays[node].Value, index) is None:
            raise ValueError(f"{node_of(point).node} holds no array with an element {index}")
        else:
            if node not in writes:
                writes[node] = _write(node, self._with_own_elements(name, whole)), []
            write, names = writes[node]
            self._note_element(name, value, NEVER if value == point.safe else 0)
            write.Value.Value.Value[index] = to_variant(point, value, whole.VariantType)[0].Value
            names.append(name)
            advice = (
                f"cannot write one element of {node_of(point).node}, so the whole array is read and written "
                "back: a change that something else makes to it at that moment is undone"
            )
            self._advise(node_of(point).node, advice)

    def _whole_array(self, name: str) -> NodeAddress | None:
        address, form = node_of(self._points[name]), self._forms.get(name)
        return None if address.index is None or not form or form.by_range else replace(address, index=None)

    def _note_element(self, name: str, value: object, until: int) -> None:
        if array := self._whole_array(name):
            self._elements.setdefault(array, {})[name] = value, until

    def _with_own_elements(self, name: str, read: ua.Variant) -> ua.Variant:
        """A read may lag behind our last write. To write it back as it is would undo that."""
        cells, now = list(read.Value), time.monotonic_ns()
        array = replace(node_of(self._points[name]), index=None)
        for other, (value, until) in self._elements.get(array, {}).items():
            point = self._points[other]
            if now < until and (index := node_of(point).index) is not None and index < len(cells):
                assert isinstance(value, int | float | str)
                cells[index] = to_variant(point, value, read.VariantType)[0].Value
        return ua.Variant(cells, read.VariantType)

    def _note_fit(self, name: str, value: Raw) -> None:
        """Report if the value has begun or ceased to fit its node."""
        point, form = self._points[name], self._forms.get(name)
        try:
            fits = to_variant(point, value, form.kind if form else natural_type(point.type))[1]
        except ValueError:
            return
        if fits == (name in self._clamped):
            self._clamped ^= {name}
            self._report(Fitted(self._job.name, point, value, fits))

    async def _kind(self, declared: ua.DataValue) -> ua.VariantType:
        data_type = content(declared)
        if not (is_good(declared.StatusCode) and isinstance(data_type, ua.NodeId)):
            return ua.VariantType.Null
        if data_type.NamespaceIndex == 0 and data_type.Identifier in range(ua.VariantType.DiagnosticInfo):
            return ua.VariantType(data_type.Identifier)
        return await self._link.ask(lambda: self._link.connection.base_type(data_type))


def _write(node: ua.NodeId, variant: ua.Variant, index_range: str | None = None) -> ua.WriteValue:
    # A value with no time stamp, for some servers refuse to have theirs set.
    return ua.WriteValue(node, ua.AttributeIds.Value, index_range, ua.DataValue(variant))
