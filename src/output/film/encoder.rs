//! Chooses one of ffmpeg's video encoders, and gives the options that it needs.
//!
//! Builds of ffmpeg differ. Some leave out libx264 for its licence, and most list hardware encoders
//! whether or not the machine has the hardware. So each encoder is tried before it is used.

use std::fs::{self, File};
use std::io;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use super::ffmpeg::Ffmpeg;

/// The H.264 encoders that are tried first, in order. Any others that ffmpeg lists follow.
const PREFERRED: [&str; 8] = [
    "libx264",
    "libopenh264",
    "h264_videotoolbox",
    "h264_nvenc",
    "h264_amf",
    "h264_qsv",
    "h264_vaapi",
    "h264_mf",
];
/// MPEG-4 Part 2, whose encoder is ffmpeg's own and so is in nearly every build.
const FALLBACK: &str = "mpeg4";
/// The time that a trial may take. A hardware encoder with a faulty driver can hang.
const TRIAL_LIMIT: Duration = Duration::from_secs(20);
/// The bits for each pixel of each frame, for encoders that have no setting for constant quality.
/// Their default rates blur a school of small fish.
const BITS_PER_PIXEL: f64 = 0.4;

/// The frames that ffmpeg is fed: raw RGB, of this width and height, at this rate a second.
#[derive(Clone, Copy)]
pub(super) struct Frames {
    pub size: [u32; 2],
    pub fps: f64,
}

pub(super) enum Choice {
    H264(String),
    /// No H.264 encoder works, for this reason, but [`FALLBACK`] does.
    Fallback(String),
    /// Nothing works, and this is how the first encoder failed.
    Nothing(String),
}

impl Choice {
    /// Tries the encoders in turn, with files in `folder`. It is an error if ffmpeg cannot start.
    pub fn make(folder: &Path, frames: Frames) -> io::Result<Self> {
        let mut lister = Ffmpeg::start(folder, "-encoders", None, Stdio::null())?;
        let names = match lister.wait_at_most(TRIAL_LIMIT) {
            Ok(()) => h264_encoders(&lister.printed()),
            Err(failure) => return Ok(Self::Nothing(failure)),
        };
        let mut failures = Vec::new();
        for name in names {
            match frames.try_encoder(folder, &name)? {
                Ok(()) => return Ok(Self::H264(name)),
                Err(failure) => failures.push((name, failure)),
            }
        }
        if let Err(failure) = frames.try_encoder(folder, FALLBACK)? {
            return Ok(Self::Nothing(failures.into_iter().next().map_or(failure, |first| first.1)));
        }
        let Some((first, failure)) = failures.first() else {
            return Ok(Self::Fallback("this ffmpeg has no H.264 encoder".into()));
        };
        let names = Vec::from_iter(failures.iter().map(|(name, _)| name.as_str())).join(", ");
        Ok(Self::Fallback(format!(
            "none of ffmpeg's H.264 encoders ({names}) works here at this size: {first} {failure}"
        )))
    }

    pub fn encoder(&self) -> Result<&str, &str> {
        match self {
            Self::H264(name) => Ok(name),
            Self::Fallback(_) => Ok(FALLBACK),
            Self::Nothing(failure) => Err(failure),
        }
    }
}

impl Frames {
    /// Returns ffmpeg's options for encoding these frames, from its standard input, with `encoder`.
    pub fn options(self, encoder: &str) -> String {
        let Self { size: [width, height], fps } = self;
        let rate = (BITS_PER_PIXEL * f64::from(width) * f64::from(height) * fps).clamp(5e5, 2e8);
        let quality = match encoder {
            "libx264" => "-crf 18".into(),
            FALLBACK => "-q:v 2".into(),
            _ => format!("-b:v {rate:.0}"),
        };
        let (device, format) = match encoder.strip_prefix("h264_") {
            // These take only frames that are in the card's own memory.
            Some(api @ ("vaapi" | "vulkan")) => {
                (format!("-init_hw_device {api}=card -filter_hw_device card"), "nv12,hwupload")
            }
            Some("qsv" | "mf") => (String::new(), "nv12"),
            _ => (String::new(), "yuv420p"),
        };
        // Players need an even width and height, and assume that untagged video of this size is
        // BT.709.
        format!(
            "{device} -f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {fps} -i - \
             -vf pad=ceil(iw/2)*2:ceil(ih/2)*2,scale=out_color_matrix=bt709,format={format} \
             -colorspace bt709 -c:v {encoder} {quality} -movflags +faststart"
        )
    }

    /// Encodes one black frame with the film's own options, since encoders limit the size too.
    fn try_encoder(self, folder: &Path, encoder: &str) -> io::Result<Result<(), String>> {
        let (frame, video) = (folder.join("trial.rgb"), folder.join("trial.mp4"));
        File::create(&frame)?.set_len(3 * u64::from(self.size[0]) * u64::from(self.size[1]))?;
        let input = File::open(frame)?.into();
        let mut ffmpeg = Ffmpeg::start(folder, &self.options(encoder), Some(&video), input)?;
        let outcome = ffmpeg.wait_at_most(TRIAL_LIMIT);
        let written = fs::remove_file(video).map_err(|_| ffmpeg.failure("it wrote nothing"));
        Ok(outcome.and(written))
    }
}

/// Returns the H.264 encoders in the output of `ffmpeg -encoders`, best first.
fn h264_encoders(listing: &str) -> Vec<String> {
    let name = |line: &str| {
        let name = line.split_whitespace().nth(1)?;
        let is_h264 = PREFERRED.contains(&name) || line.trim_end().ends_with("(codec h264)");
        // Few players decode the RGB profile.
        (is_h264 && name != "libx264rgb").then(|| name.to_string())
    };
    let mut names = Vec::from_iter(listing.lines().filter_map(name));
    names.sort_by_key(|name| PREFERRED.iter().take_while(|known| *known != name).count());
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn software_encoders_come_first_and_unknown_ones_last() {
        let listing = "Encoders:\n V..... = Video\n ------\n \
             V..... h264_v4l2m2m  V4L2 (codec h264)\n V....D h264_nvenc  NVENC (codec h264)\r\n \
             V....D libx264rgb  RGB (codec h264)\n V....D libx265  HEVC (codec hevc)\n \
             V....D libopenh264  OpenH264 (codec h264)\n V.S... mpeg4  MPEG-4 part 2\n";
        assert_eq!(h264_encoders(listing), ["libopenh264", "h264_nvenc", "h264_v4l2m2m"]);
    }

    #[test]
    fn each_encoder_gets_a_quality_option_that_it_knows() {
        let options = |encoder| Frames { size: [1280, 720], fps: 25.0 }.options(encoder);
        assert!(options("libx264").contains("-c:v libx264 -crf 18"));
        assert!(options("libopenh264").contains("-c:v libopenh264 -b:v 9216000"));
        assert!(options("h264_vaapi").starts_with("-init_hw_device vaapi"));
    }
}
