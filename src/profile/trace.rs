//! Profiles as a timeline, in Perfetto's own format or in the Trace Event JSON that it also opens.

use std::path::Path;

use serde_json::json;

use super::report::Profile;
use super::timings::Series;
use crate::gpu::Span;
use crate::output::extension;

/// The tracks of a profile. A track's id is its position here, counting from 1.
const TRACKS: [&str; 3] = ["CPU", "GPU", "GPU, each dispatch apart"];
/// Times are multiples of this many nanoseconds, which are exact in JSON's microseconds.
const TICK: u64 = 125;

/// A span on a track, in nanoseconds.
struct Slice<'a> {
    track: u64,
    name: &'a str,
    start: u64,
    end: u64,
}

/// Returns a trace in the format that suits `path`. Each profile is a process in it.
pub(crate) fn encode_trace(profiles: &[Profile], path: &Path) -> Vec<u8> {
    match extension(path).as_deref() {
        Some("pftrace" | "perfetto-trace") => protobuf(profiles),
        _ => trace_events(profiles).into(),
    }
}

fn slices(profile: &Profile) -> Vec<Slice<'_>> {
    let (mut slices, mut track_ends) = (Vec::new(), [0; TRACKS.len()]);
    for Series { cpu, gpu, dispatches, .. } in [&profile.steps, &profile.pictures] {
        let Some((submission, pass)) = cpu.first().zip(gpu.first()) else { continue };
        // The two clocks are unrelated, so the first pass is put at the end of the first submission.
        let gpu_shift = submission.start + submission.duration - pass.start;
        let tracks = [(cpu, 0.0), (gpu, gpu_shift), (dispatches, gpu_shift)];
        for (((spans, shift), track_end), track) in tracks.into_iter().zip(&mut track_ends).zip(1..)
        {
            // An empty pass only measures the timer itself.
            for Span { label, start, duration } in
                spans.iter().filter(|span| !span.label.ends_with('/'))
            {
                // Passes can overlap on a GPU, but the formats forbid that on one track, so each
                // slice starts no earlier than the last one ended.
                let [start, end] = [start + shift, start + shift + duration].map(|seconds| {
                    ((seconds * 1e9 / TICK as f64).round() as u64 * TICK).max(*track_end)
                });
                slices.push(Slice { track, name: label, start, end });
                *track_end = end;
            }
        }
    }
    slices
}

fn trace_events(profiles: &[Profile]) -> String {
    let mut events = Vec::new();
    for (profile, process) in profiles.iter().zip(1..) {
        let metadata = |kind: &str, thread: u32, name: &str| {
            let args = json!({ "name": name });
            json!({ "ph": "M", "name": kind, "pid": process, "tid": thread, "args": args })
        };
        events.push(metadata("process_name", 1, &format!("{} fish", profile.fish)));
        events.extend(
            TRACKS.iter().zip(1..).map(|(name, track)| metadata("thread_name", track, name)),
        );
        events.extend(slices(profile).iter().map(|Slice { track, name, start, end }| {
            let [ts, dur] = [*start, end - start].map(|nanoseconds| nanoseconds as f64 / 1e3);
            json!({ "ph": "X", "name": name, "pid": process, "tid": track, "ts": ts, "dur": dur })
        }));
    }
    json!({ "displayTimeUnit": "ms", "traceEvents": events }).to_string()
}

/// Encodes a `Trace` message. The field numbers are those of Perfetto's `perfetto_trace.proto`.
fn protobuf(profiles: &[Profile]) -> Vec<u8> {
    const PACKET: u64 = 1;
    // The fields of a `TracePacket`.
    const TIMESTAMP: u64 = 8;
    const SEQUENCE_ID: u64 = 10;
    const TRACK_EVENT: u64 = 11;
    const TRACK_DESCRIPTOR: u64 = 60;
    // The fields of a `TrackDescriptor`.
    const UUID: u64 = 1;
    const TRACK_NAME: u64 = 2;
    const PARENT_UUID: u64 = 5;
    // The fields of a `TrackEvent`, and two values of its type.
    const TYPE: u64 = 9;
    const TRACK_UUID: u64 = 11;
    const NAME: u64 = 23;
    const SLICE_BEGIN: u64 = 1;
    const SLICE_END: u64 = 2;

    let (new, mut packets) = (Message::default, Vec::new());
    for (profile, parent) in profiles.iter().zip((1..).step_by(1 + TRACKS.len())) {
        let describe = |uuid, name: &str| new().number(UUID, uuid).bytes(TRACK_NAME, name);
        packets.push(
            new().bytes(TRACK_DESCRIPTOR, describe(parent, &format!("{} fish", profile.fish)).0),
        );
        for (name, uuid) in TRACKS.iter().zip(parent + 1..) {
            packets.push(
                new().bytes(TRACK_DESCRIPTOR, describe(uuid, name).number(PARENT_UUID, parent).0),
            );
        }
        for Slice { track, name, start, end } in slices(profile) {
            let event = |kind| new().number(TYPE, kind).number(TRACK_UUID, parent + track);
            for (time, event) in
                [(start, event(SLICE_BEGIN).bytes(NAME, name)), (end, event(SLICE_END))]
            {
                packets.push(new().number(TIMESTAMP, time).bytes(TRACK_EVENT, event.0));
            }
        }
    }
    packets
        .into_iter()
        .fold(new(), |trace, packet| trace.bytes(PACKET, packet.number(SEQUENCE_ID, 1).0))
        .0
}

/// A protocol buffer message, with the only two wire types that a trace needs.
#[derive(Default)]
struct Message(Vec<u8>);

impl Message {
    fn number(self, field: u64, value: u64) -> Self {
        self.varint(field << 3).varint(value)
    }

    fn bytes(self, field: u64, value: impl AsRef<[u8]>) -> Self {
        let mut message = self.varint(field << 3 | 2).varint(value.as_ref().len() as u64);
        message.0.extend(value.as_ref());
        message
    }

    fn varint(mut self, mut value: u64) -> Self {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
        self
    }
}
