"""The service's real scan cycle, reload, messages and hub in one process, stepped by hand in virtual time."""

import asyncio
import pickle
from contextlib import asynccontextmanager

from wayside.engine.retain import save_retained
from wayside.host.accounts import Accounts, User, UserRole
from wayside.host.logins import Logins
from wayside.model.requests import Reload
from wayside.protocols.readings import Changes, Condition, InputQuality
from wayside.service.compiler_process import Workshop
from wayside.service.compiling import CompileJob, unpack
from wayside.service.history import SiteHistory, stored_form
from wayside.service.messages import Ask
from wayside.service.retain_writer import retained
from wayside.service.scan import retaining
from wayside.service.scan.cycle import LoadedLogic, ScanCycle
from wayside.service.scan.inbox import Inbox
from wayside.service.scan.outbox import LIMIT, Outbox
from wayside.service.scan.reloading import Reloader
from wayside.service.scan.systemd import Systemd
from wayside.service.server.receiver import Receiver
from wayside.site import load_site
from wayside.text.diagnostics import InputError

VIEWER, OPERATOR, ENGINEER = (
    User("vi", UserRole.VIEWER),
    User("op", UserRole.OPERATOR),
    User("eng", UserRole.ENGINEER),
)


def _answer(workshop, job):
    """What the compiler process does, without the time that it takes to start one."""
    if isinstance(reply := workshop.answer(job), InputError):
        raise reply
    return reply


def compile_here(site):
    return _answer(Workshop(), CompileJob(site))


@asynccontextmanager
async def _compiler():
    workshop = Workshop()

    async def ask(job):
        return _answer(workshop, job)

    yield ask


class _SteppedCycle(ScanCycle):
    """No clock turns this cycle, so new logic has the rig run the scans that swap it in."""

    def __init__(self, loaded, outbox, step):
        super().__init__(loaded, outbox)
        self._step = step

    def swap_in(self, swap):
        super().swap_in(swap)
        while self.loaded is not swap.loaded:
            self._step()


class Rig:
    """`hub` is what servers see, and `records` is what the recorder sees. Scan 0 has not run yet.

    A request through the hub runs the scans that it needs. `stalled` holds back all that the scan sends.
    No scan runs while a reload compiles, so the scan numbers do not depend on how long that takes.
    """

    def __init__(self, site, state, demo=None, limit=LIMIT, listener=None):
        self.state, self.records, self.stalled = state, [], False
        self.next_scan = self.backlog = 0
        self._queue, self._changes, self._reloads = [], Changes(), set()
        packed = compile_here(site)
        bare = unpack(packed.bare)
        outputs = tuple(bare.site.io_map.outputs)
        outbox = Outbox(packed.full, limit)
        outbox.attach(self, packed.full)
        self.cycle = _SteppedCycle(
            LoadedLogic(bare.site, bare.image, packed.full, outputs), outbox, self.scan
        )
        self.history = SiteHistory(None)
        self.history.index = self.history.index.running(bare.site)
        self.history._unsaved[bare.site.fingerprint] = packed.stored
        self.reloader = Reloader(site, self.cycle, outputs, Systemd(), self.history, _compiler)
        self._inbox = Inbox(self.cycle, self.reloader)
        self.receiver = Receiver(unpack(packed.full), self._from_hub, Logins(Accounts(state)), demo)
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

    def _from_hub(self, message):
        self._inbox.receive(message)
        match message:
            case Ask(number, Reload()):
                self._reloads.add(task := asyncio.create_task(self._scan_once_reloaded(number)))
                task.add_done_callback(self._reloads.discard)
            case Ask(number):
                asyncio.get_running_loop().call_soon(self._scan_until_answered, number)

    async def _scan_once_reloaded(self, number):
        answers = self.cycle.requests.answers
        while number in self.receiver.open_requests and all(answer.number != number for answer in answers):
            await asyncio.sleep(0.001)
        self._scan_until_answered(number)

    def _scan_until_answered(self, number):
        while number in self.receiver.open_requests and not self.stalled:
            self.scan()


def restart(rig, site):
    save_retained(rig.state, retained(rig.hub.image, rig.cycle.sample()))
    return Rig(site, rig.state)


async def store(site_folder, state):
    site, history = load_site(site_folder), SiteHistory(state)
    assert (
        await history.update(lambda index: index.running(site), {site.fingerprint: stored_form(site)}) == ""
    )
    return site
