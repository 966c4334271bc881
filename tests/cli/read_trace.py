"""Reads a trace with Perfetto's protobuf library, and prints each slice's sorted times as JSON."""

import json
import sys
from pathlib import Path

from perfetto.protos.perfetto.trace.perfetto_trace_pb2 import Trace, TrackEvent

data = Path(sys.argv[1]).read_bytes()
trace = Trace.FromString(data)
trace.DiscardUnknownFields()
assert trace.ByteSize() == len(data), "some fields are not Perfetto's"

tracks, begun, last_time, times = {}, {}, {}, {}
for packet in trace.packet:
    assert packet.trusted_packet_sequence_id
    if packet.HasField("track_descriptor"):
        tracks[packet.track_descriptor.uuid] = packet.track_descriptor
        continue
    event = packet.track_event
    track = tracks[event.track_uuid]
    assert packet.timestamp >= last_time.get(track.uuid, 0)
    last_time[track.uuid] = packet.timestamp
    if event.type == TrackEvent.TYPE_SLICE_BEGIN:
        assert track.uuid not in begun
        begun[track.uuid] = event.name, packet.timestamp
    else:
        assert event.type == TrackEvent.TYPE_SLICE_END
        name, start = begun.pop(track.uuid)
        slices = times.setdefault(tracks[track.parent_uuid].name, {}).setdefault(track.name, {})
        slices[name] = sorted([*slices.get(name, []), (packet.timestamp - start) / 1e6])
assert not begun
print(json.dumps(times))
