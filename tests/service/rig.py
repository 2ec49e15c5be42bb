"""The service's real scan cycle, channel messages and hub in one process, stepped by hand in virtual time."""

import asyncio
import pickle

from wayside.engine.build import compile_site
from wayside.host.accounts import Accounts, User, UserRole
from wayside.host.logins import Logins
from wayside.model.requests import Refused, Reload, Why
from wayside.protocols.readings import Changes, Condition, InputQuality
from wayside.service.compiling import Compiled, unpack
from wayside.service.messages import Answer, Ask
from wayside.service.scan import retaining
from wayside.service.scan.cycle import LoadedLogic, ScanCycle
from wayside.service.scan.outbox import LIMIT, Outbox
from wayside.service.scan.reloading import needs_restart
from wayside.service.server.receiver import Receiver
from wayside.site import load_site
from wayside.text.diagnostics import InputError

VIEWER, OPERATOR, ENGINEER = (
    User("vi", UserRole.VIEWER),
    User("op", UserRole.OPERATOR),
    User("eng", UserRole.ENGINEER),
)


class Rig:
    """`hub` is what servers see, and `records` is what the recorder sees. Scan 0 has not run yet.

    A request through the hub runs the scans that it needs. `stalled` holds back all that the scan sends.
    """

    def __init__(self, site, state, demo=None, limit=LIMIT, listener=None):
        self.state, self.records, self.stalled = state, [], False
        self.next_scan = self.backlog = 0
        self._site, self._queue, self._changes = site, [], Changes()
        compiled, loaded = self._load()
        self._outbox = Outbox(loaded.logic, limit)
        self._outbox.attach(self, loaded.logic)
        self.cycle = ScanCycle(loaded, self._outbox)
        self.receiver = Receiver(compiled, self._from_hub, Logins(Accounts(state)), demo)
        self.hub = self.receiver.hub
        self.hub.records.subscribe(self.records.append)
        if listener:
            self.hub.records.subscribe(listener)
        retaining.restore(state, self.cycle)
        self.cycle.begin()
        self._deliver()

    def __getitem__(self, name):
        """A variable as logic reads it now. The hub shows block internals only as they are sampled."""
        return self.cycle.loaded.machine.get(self.cycle.loaded.image.slot(name))

    @property
    def outputs(self):
        return dict(zip(self.hub.site.io_map.outputs, self.cycle.loaded.read_outputs(), strict=True))

    def set(self, tag, value, good=True):
        """What a driver would report for an input or `<device>_ok`, before the next scan."""
        self._changes.values[tag] = value
        if tag in self.hub.site.io_map.inputs:
            self._changes.quality[tag] = InputQuality.GOOD if good else InputQuality.STALE

    def condition(self, key, message, active=True):
        self._changes.conditions.append(Condition(key, message, active))

    def miss(self, count):
        self.next_scan += count

    def scan(self, count=1):
        for _ in range(count):
            changes, self._changes = self._changes, Changes()
            self.cycle.scan(self.next_scan, changes)
            self.cycle.observe()
            self.next_scan += 1
            self._deliver()

    def advance(self, seconds):
        self.scan(round(seconds * 1e9 / self.hub.site.period))

    def stop(self):
        self.cycle.end()
        self._deliver()

    def send(self, message):
        self._queue.append(pickle.dumps(message))
        self.backlog += len(self._queue[-1])

    def _deliver(self):
        while self._queue and not self.stalled:
            data = self._queue.pop(0)
            self.backlog -= len(data)
            self.receiver.take(pickle.loads(data))

    def _load(self):
        site = load_site(self._site)
        compiled = Compiled(site, compile_site(site).image, ())
        packed = compiled.pack()
        bare = unpack(packed.bare)
        return compiled, LoadedLogic(bare.site, bare.image, packed.full, tuple(site.io_map.outputs))

    def _from_hub(self, message):
        if not isinstance(message, Ask):
            self.cycle.want_checkpoint()
            return
        if isinstance(message.request, Reload):
            self._reload(message.number)
        else:
            self.cycle.requests.accept(message)
        asyncio.get_running_loop().call_soon(self._scan_until_answered, message.number)

    def _reload(self, number):
        answers = self.cycle.requests.answers
        try:
            _, loaded = self._load()
            if problems := list(needs_restart(self.cycle.loaded.site, loaded.site)):
                raise InputError(problems)
        except InputError as error:
            answers.append(Answer(number, Refused(Why.LOGIC, str(error))))
        else:
            self.cycle.swap_in(loaded, lambda: answers.append(Answer(number, "reloaded")))

    def _scan_until_answered(self, number):
        while number in self.receiver.open_requests and not self.stalled:
            self.scan()
