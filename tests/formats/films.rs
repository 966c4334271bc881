//! `render` to numbered frames, GIF and MP4.

use image::AnimationDecoder;

use crate::support::{Folder, Outcome};

const SMALL: &str = "render bench --fish 200 --size 95x64 --set water.setting=open";

fn open(folder: &Folder, name: &str) -> image::RgbImage {
    image::open(folder.path(name)).unwrap().into_rgb8()
}

fn mean_gap(a: &image::RgbImage, b: &image::RgbImage) -> f64 {
    let gaps = a.iter().zip(b.iter()).map(|(a, b)| f64::from(a.abs_diff(*b)));
    gaps.sum::<f64>() / a.len() as f64
}

#[test]
fn frames_follow_the_warm_up_in_real_time_and_a_gif_holds_the_same() {
    let folder = Folder::new();
    let film = format!("{SMALL} --warm-up 10 --steps 20 --fps 10");
    let report = folder.json(&format!("{film} -o frames/f-%03d.png"));
    assert_eq!([&report["frames"], &report["steps"]], [5, 30]);
    assert_eq!(folder.path("frames").read_dir().unwrap().count(), 5);
    folder.json(&format!("{SMALL} --steps 15 -o still.png"));
    assert!(open(&folder, "frames/f-001.png") == open(&folder, "still.png"));

    folder.json(&format!("{film} -o film.GIF"));
    let file = std::io::BufReader::new(std::fs::File::open(folder.path("film.GIF")).unwrap());
    let frames =
        image::codecs::gif::GifDecoder::new(file).unwrap().into_frames().collect_frames().unwrap();
    assert_eq!(frames.len(), 5);
    for (index, frame) in frames.into_iter().enumerate() {
        assert_eq!(frame.delay().numer_denom_ms(), (100, 1));
        let shown = image::DynamicImage::from(frame.into_buffer()).into_rgb8();
        assert!(mean_gap(&shown, &open(&folder, &format!("frames/f-{index:03}.png"))) < 3.0);
    }
}

#[test]
fn frames_can_be_counted_spaced_and_supersampled() {
    let folder = Folder::new();
    let report = folder.json(&format!("{SMALL} --frames 3 --every 4 --supersample 2 -o f##.png"));
    assert_eq!(report["steps"], 8);
    assert_eq!(folder.names(), ["f00.png", "f01.png", "f02.png"]);
    assert_eq!(open(&folder, "f02.png").dimensions(), (95, 64));
    folder.run(&format!("{SMALL} --frames 3 -o one.png")).assert_refused(2, &["needs a film"]);
    folder.run(&format!("{SMALL} -o a.avi")).assert_refused(2, &["a.avi", ".mp4"]);
}

// Elsewhere an ffmpeg that is off the PATH may still be found.
#[cfg(target_os = "linux")]
#[test]
fn a_missing_or_failing_ffmpeg_is_named_and_leaves_the_earlier_file() {
    let folder = Folder::new();
    folder.write("film.mp4", "earlier");
    let run = || {
        Outcome::of(folder.command(&format!("{SMALL} -o film.mp4")).env("PATH", folder.path("")))
    };
    run().assert_refused(2, &["film.mp4", "needs ffmpeg", "apt install ffmpeg"]);
    let script = folder.write("ffmpeg", "#!/bin/sh\necho no encoder >&2\nexit 1\n");
    std::fs::set_permissions(script, std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    run().assert_refused(4, &["film.mp4", "ffmpeg failed", "no encoder"]);
    assert_eq!(folder.read("film.mp4"), "earlier");
}

#[test]
#[cfg(feature = "full-tests")]
fn an_mp4_decodes_to_its_frames() {
    let folder = Folder::new();
    for name in ["./-film.mp4", "f%d.png"] {
        folder.json(&format!("{SMALL} --frames 6 -o {name}"));
    }
    let mut ffmpeg = std::process::Command::new("ffmpeg");
    ffmpeg.current_dir(folder.path("")).args("-i ./-film.mp4 -start_number 0 d%d.png".split(' '));
    assert_eq!(Outcome::of(&mut ffmpeg).code, Some(0));
    assert!(!folder.path("d6.png").exists());
    assert_eq!(codec(&folder, "./-film.mp4"), "h264");
    let decoded = image::imageops::crop_imm(&open(&folder, "d5.png"), 0, 0, 95, 64).to_image();
    assert!(mean_gap(&decoded, &open(&folder, "f5.png")) < 6.0);
}

#[cfg(feature = "full-tests")]
fn codec(folder: &Folder, name: &str) -> String {
    let mut ffprobe = std::process::Command::new("ffprobe");
    ffprobe.args("-v error -show_entries stream=codec_name -of csv=p=0".split(' '));
    Outcome::of(ffprobe.arg(folder.path(name))).out.trim().into()
}

/// A build of ffmpeg that lists the encoders in `$LISTED`, of which only `$WORKS` and `mpeg4` work.
/// The real ffmpeg does the encoding, with libx264 in place of `$WORKS`.
#[cfg(all(unix, feature = "full-tests"))]
const LESSER_FFMPEG: &str = r#"#!/bin/sh
case "$*" in
  *-encoders*) for name in $LISTED; do echo " V....D $name Some words (codec h264)"; done
    echo " V.S... mpeg4 MPEG-4 part 2"; exit ;;
  *-crf*) echo "Unrecognized option 'crf'." >&2; exit 1 ;;
  *"-c:v $WORKS "* | *"-c:v mpeg4 "*) ;;
  *) echo "Cannot load the library" >&2; exit 1 ;;
esac
for word; do shift; [ "$word" = "$WORKS" ] && word=libx264; set -- "$@" "$word"; done
PATH=${PATH#*:} exec ffmpeg "$@"
"#;

#[test]
#[cfg(all(unix, feature = "full-tests"))]
fn an_mp4_is_h264_by_any_encoder_that_works_or_a_warning_says_that_it_is_not() {
    let folder = Folder::new();
    let script = folder.write("ffmpeg", LESSER_FFMPEG);
    std::fs::set_permissions(script, std::os::unix::fs::PermissionsExt::from_mode(0o755)).unwrap();
    let path = format!("{}:{}", folder.path("").display(), std::env::var("PATH").unwrap());
    for (listed, works, expected, words) in [
        ("h264_nvenc libopenh264", "libopenh264", "h264", ""),
        ("libopenh264 h264_nvenc h264_future", "h264_future", "h264", ""),
        ("h264_nvenc", "none", "mpeg4", "h264_nvenc failed (exit status: 1), saying `Cannot load"),
        ("", "none", "mpeg4", "has no H.264 encoder"),
    ] {
        let mut command = folder.command(&format!("{SMALL} --frames 3 -o film.mp4 --json"));
        let outcome =
            Outcome::of(command.envs([("PATH", &*path), ("LISTED", listed), ("WORKS", works)]));
        assert_eq!(outcome.json()["frames"], 3);
        assert_eq!(codec(&folder, "film.mp4"), expected, "{listed}");
        assert_eq!(outcome.err.contains("not H.264"), expected != "h264", "{}", outcome.err);
        assert!(outcome.err.contains(words), "{}", outcome.err);
    }
}
