"""One Modbus unit's four tables, and what each function does to them."""

import struct

from tests.protocols.campaign.devices.equipment import input_value

READS = {1: "coil", 2: "discrete_input", 3: "holding_register", 4: "input_register"}
WRITES = {5: "coil", 15: "coil", 6: "holding_register", 16: "holding_register", 22: "holding_register"}
NO_VALUE = 0x8000


def span(pdu):
    """The addresses that a read or a write concerns."""
    start, count = struct.unpack_from(">HH", pdu, 1)
    return range(start, start + (1 if pdu[0] in (5, 6, 22) else count))


def encode(point, value):
    """The contents of a point's addresses."""
    if point.type == "BOOL":
        return [(value != point.invert) << (point.bit or 0)]
    number = value if point.scale == 1 else round(value / point.scale)
    return _arranged(point, struct.unpack(f">{point.words}H", struct.pack(_layout(point), number)))


def decode(point, cells):
    if point.type == "BOOL":
        return bool(cells[0] & mask_of(point)) != point.invert
    data = struct.pack(f">{point.words}H", *_arranged(point, cells))
    return struct.unpack(_layout(point), data)[0] * point.scale


def mask_of(point):
    return 0xFFFF if point.bit is None else 1 << point.bit


def _layout(point):
    return ">h" if point.words == 1 else ">i" if point.type == "DINT" else ">f"


def _arranged(point, words):
    if point.order in ("BADC", "DCBA"):
        words = [word >> 8 | word << 8 & 0xFFFF for word in words]
    return words[::-1] if point.order in ("CDAB", "DCBA") else words


class Tables:
    """What the map does not name holds a pattern, so that a stray write shows."""

    def __init__(self, unit):
        self.unit = unit
        self._cells, self._at, self._within = {}, {}, {}
        for point in unit.points:
            for n in range(point.words):
                self._at.setdefault((point.table, point.address + n), []).append(point)

    def get(self, table, address):
        if (cell := self._cells.get((table, address))) is not None:
            return cell
        return 0xA5C3 ^ address if table.endswith("register") else int(address % 3 > 0)

    def within(self, table, addresses):
        """The points at those addresses, and whether any address has none."""
        if (key := (table, addresses)) not in self._within:
            found = [self._at.get((table, address), ()) for address in addresses]
            self._within[key] = list({p.name: p for points in found for p in points}.values()), not all(found)
        return self._within[key]

    def unmapped_bits(self, table, address):
        bits = 0xFFFF
        for point in self._at.get((table, address), ()):
            bits &= ~mask_of(point) if point.is_output else bits
        return bits

    def store(self, point, value):
        for address, cell in enumerate(encode(point, value), point.address):
            self._cells[point.table, address] = self.get(point.table, address) & ~mask_of(point) | cell

    def flip(self, table, address, bits):
        self._cells[table, address] = self.get(table, address) ^ bits

    def read(self, table, addresses, now, absent):
        """The cells, and the inputs that they hold whole. `absent(point)` says that it has no value now."""
        gave = {}
        for point in self.within(table, addresses)[0]:
            if point.is_output:
                continue
            if point.no_value and absent(point):
                self._cells[table, point.address] = NO_VALUE
                continue
            self.store(point, value := input_value(point, now))
            if point.address in addresses and point.address + point.words - 1 in addresses:
                gave[point.name] = value
        return [self.get(table, address) for address in addresses], gave

    def proposed(self, pdu):
        """For a write: the new contents by address, and the values that it gives to outputs."""
        function, table, addresses = pdu[0], WRITES[pdu[0]], span(pdu)
        word, kept = int.from_bytes(pdu[3:5]), 0
        if function == 15:
            cells = [pdu[6 + n // 8] >> n % 8 & 1 for n in range(len(addresses))]
        elif function == 16:
            cells = struct.unpack(f">{len(addresses)}H", pdu[6:])
        elif function == 22:
            kept = word
            cells = [self.get(table, addresses[0]) & kept | int.from_bytes(pdu[5:7]) & ~kept]
        else:
            cells = [int(word == 0xFF00) if function == 5 else word]
        new = dict(zip(addresses, cells, strict=True))
        return new, {
            p.name: decode(p, [new.get(a, self.get(table, a)) for a in range(p.address, p.address + p.words)])
            for p in self.within(table, addresses)[0]
            if p.is_output and mask_of(p) & ~kept
        }

    def write(self, table, cells):
        """Gives the addresses at which it changed something that is not an output."""
        strays = [
            a for a, cell in cells.items() if (cell ^ self.get(table, a)) & self.unmapped_bits(table, a)
        ]
        self._cells.update(((table, address), cell) for address, cell in cells.items())
        return strays
