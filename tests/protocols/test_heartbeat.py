from wayside.lang.types import BOOL, SINT
from wayside.protocols.heartbeat import Heartbeat
from wayside.site.map.io_map import Point, PointAddress


def test_a_heartbeat_keeps_its_interval_and_makes_up_no_missed_beat():
    heartbeat = Heartbeat(Point("alive", "d", BOOL, False, PointAddress(), heartbeat=25))
    beats = [heartbeat.value(now) for now in (100, 110, 130, 150, 160, 1000, 1010)]
    assert beats == [True, True, False, True, True, False, False]


def test_an_integer_heartbeat_counts_within_its_type():
    heartbeat = Heartbeat(Point("alive", "d", SINT, 0, PointAddress(), heartbeat=1))
    assert [heartbeat.value(now) for now in range(1, 130)] == [*range(1, 128), 0, 1]
