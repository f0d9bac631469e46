"""Tests the timestamps, timecode, captions and sound that itufilesrc gives."""

import re
import struct

from harness import main
from media import SECOND, SOUND_TOLERANCE, MediaTest, frame_times

NTSC = "30000/1001"
# These CEA-608 byte pairs show the pop-on caption "HELLO!".
CAPTION_PAIRS = [b"\x94\x20", b"\x94\x70", b"\xc8\x45", b"\x4c\x4c", b"\x4f\xa1", b"\x94\x2f"]


def numbered_frames(rate, frames, size="96x64"):
    """Returns FFmpeg's options for an input in which frame N has a luma of 16 + 2 N."""
    return f"-f lavfi -i color=s={size}:r={rate},trim=end_frame={frames},geq=lum=16+2*N:cb=128:cr=128"


class Times(MediaTest):
    def test_a_rate_stays_exact_though_the_container_rounds_its_times(self):
        for rate in ["24000/1001", NTSC, "60000/1001", "30/1", "15/1", "25/2"]:
            self.ffmpeg(f"{numbered_frames(rate, 90)} -c:v libx264 -preset veryfast a.mkv")
            for name, options in [("a.mkv", None), ("b.mp4", ""), ("c.flv", ""), ("d.ts", ""), ("e.mov", "-video_track_timescale 600"), ("f.h264", "")]:
                with self.subTest(rate=rate, name=name):
                    if options is not None:
                        self.ffmpeg(f"-i a.mkv -c copy {options} {name}")
                    read = self.read(name)
                    self.assertEqual((read.caps("framerate"), read.damage), ([rate], []))
                    # The times in e.mov have been rounded twice, so they may be too far off for the reader to make them exact.
                    for time, wanted in zip(read.per_frame("time"), frame_times(rate, 90), strict=True):
                        self.assertAlmostEqual(time, wanted, delta=3_000_000 if name == "e.mov" else 0)

    def test_a_variable_rate_keeps_its_times_and_holds_its_last_frame(self):
        uneven = "select=lt(n\\,1000)*not(mod(n*n\\,97))*not(between(n\\,300\\,500))*not(between(n\\,600\\,800))+eq(n\\,20)+eq(n\\,3000)"
        self.ffmpeg(f"-f lavfi -i color=gray:s=96x64:r=1000:d=3.1,{uneven} -fps_mode passthrough -enc_time_base 1:1000 -c:v libx264 -bf 0 long.mp4")
        milliseconds = [0, 20, 97, 194, 291, 582, 873, 970]
        self.ffmpeg(f"-i long.mp4 -c copy -frames:v {len(milliseconds)} a.mp4")
        self.ffmpeg("-i a.mp4 -c copy a.mkv")
        for name in ["a.mp4", "a.mkv"]:
            with self.subTest(name):
                read = self.read(name)
                self.assertEqual((read.caps("framerate"), read.damage), (["0/1"], []))
                self.assertEqual(read.per_frame("time"), [time * 10**6 for time in milliseconds])
                self.assertEqual(sum(read.per_frame("duration")), 3 * SECOND)
                self.assertIn("Made:  75 frames", self.tool(f"conform --system 576i50 {name}"))
                self.tool(f"conform {name}")
                self.assertEqual(self.read("out/a-bt709.mov").per_frame("duration"), read.per_frame("duration"))

    def test_an_edit_list_trims_both_ends_to_the_frame_and_the_sample(self):
        self.ffmpeg(f"{numbered_frames(25, 100)} -f lavfi -i aevalsrc=t/8:s=48000:d=4 -c:v libx264 -qp 0 -g 25 -c:a pcm_s16le a.mov")
        self.store("b.mov", self.load("a.mov"))
        self.set_edits("b.mov", [(2000, 1200)])
        self.assertEqual(self.read("b.mov").per_frame("md5"), self.frame_md5s("a.mov")[30:80])
        self.tool("conform b.mov")
        self.assertEqual(self.ffmpeg("-i out/b-bt709.mov -f s16le -"), self.ffmpeg("-i a.mov -f s16le -")[2 * 57600 : 2 * 153600])

    def test_cuts_in_an_edit_list_are_exact_to_the_frame_and_the_sample(self):
        edits = [(800, 2120), (400, None), (520, 200), (600, 3000)]
        shown = [n for length, start in edits if start is not None for n in range(start // 40, (start + length) // 40)]
        for name, coding in [("a.mov", "-c:v prores -c:a pcm_s16le"), ("b.mp4", "-c:v libx264 -x264-params open-gop=1:keyint=12 -c:a aac")]:
            with self.subTest(name):
                self.ffmpeg(f"{numbered_frames(25, 100)} -f lavfi -i aevalsrc=0.5*sin(99*t*t):s=48000:d=4 {coding} {name}")
                frames, sound = self.frame_md5s(name), memoryview(self.ffmpeg(f"-i {name} -f s16le -")).cast("h")
                self.set_edits(name, edits)
                read = self.read(name)
                self.assertEqual((read.damage, read.per_frame("md5")), ([], [frames[n] for n in shown]))
                self.assertEqual(read.per_frame("time"), frame_times(25, 20) + frame_times(25, 58)[30:])
                self.assertEqual(self.read(name, f"seek={SECOND * 164 // 100}").per_frame("md5"), read.per_frame("md5")[31:])
                self.tool(f"conform {name}")
                wanted = [s for length, start in edits for s in ([0] * 48 * length if start is None else sound[48 * start : 48 * (start + length)])]
                got = memoryview(self.ffmpeg(f"-i out/{name[0]}-bt709.mov -f s16le -")).cast("h")
                # An AAC decoder generates some noise at random, so two decodings differ a little.
                self.assertLessEqual(max(abs(a - b) for a, b in zip(wanted, got, strict=True)), 0 if name == "a.mov" else 30)

    def test_joined_files_of_any_container_keep_all_their_sound(self):
        for name, seconds in [("a.mkv", 2), ("b.ts", 3), ("c.ts", 1)]:
            with self.subTest(name):
                self.ffmpeg(f"{numbered_frames(25, 50)} -f lavfi -i sine=r=48000:d={seconds} -c:v libx264 -c:a mp2 {name}")
                self.store(name, self.load(name), self.load(name))
                read = self.read(name)
                self.assertEqual((read.damage, len(read.frames), "times jump back" in read.notes), ([], 100, True))
                sound = read.lines_of("audio_0")[-1]
                self.assertAlmostEqual(sound["time"] + sound["duration"], read.frames[50]["time"] + seconds * SECOND, delta=SECOND // 25)

    def test_each_streams_offset_is_kept(self):
        flash = "-f lavfi -i color=s=96x64:d=3,geq=lum=16+200*eq(N\\,50):cb=128:cr=128"
        click = "-f lavfi -i aevalsrc=0.5*between(t\\,1\\,1.02):s=48000:d=2"
        for name, codec, late in [("a.mov", "pcm_s16le", 1), ("b.mkv", "flac", 1), ("c.ts", "s302m -strict -2 -ac 2", 1),
                                  ("d.ts", "s302m -strict -2 -ac 2", 9), ("e.mkv", "pcm_s16le", -0.48)]:
            with self.subTest(name):
                self.ffmpeg(f"-itsoffset {max(-late, 0)} {flash} -itsoffset {max(late, 0)} {click} -fps_mode passthrough -c:v libx264 -c:a {codec} {name}")
                self.tool(f"conform {name}")
                made = f"out/{name[0]}-bt709.mov"
                sound = memoryview(self.ffmpeg(f"-i {made} -ac 1 -f s16le -")).cast("h")
                heard = float(self.stream(made, "a")["start_time"]) + next(i for i, s in enumerate(sound) if s > 8000) / 48000
                seen = float(self.stream(made)["start_time"]) + 2
                self.assertEqual(len(sound), 96000)
                self.assertAlmostEqual(heard - seen, late - 1, delta=0.001)

    def test_wraps_splices_and_new_pids_lose_no_frame_and_add_none(self):
        part = f"{numbered_frames(25, 50)} -f lavfi -i sine=r=48000:d=2 -c:v libx264 -g 25 -c:a mp2"
        self.ffmpeg(f"{part} a.ts")
        wanted = self.frame_md5s("a.ts") * 2
        for name, first, second in [("wrap", "-output_ts_offset 95441.3", "-output_ts_offset 95443.3"), ("back", "", ""),
                                    ("ahead", "", "-output_ts_offset 36000"), ("pids", "", "-output_ts_offset 2 -streamid 0:300 -streamid 1:301")]:
            with self.subTest(name):
                self.ffmpeg(f"{part} {first or '-output_ts_offset 0'} -avoid_negative_ts disabled 1.ts")
                self.ffmpeg(f"{part} {second} -avoid_negative_ts disabled 2.ts")
                self.store("c.ts", self.load("1.ts"), self.load("2.ts"))
                read = self.read("c.ts")
                self.assertEqual((read.damage, read.per_frame("md5")), ([], wanted))
                self.assertEqual(read.per_frame("time"), frame_times(25, 100, read.frames[0]["time"]))
                self.assertEqual("times jump" in read.notes, name in ["back", "ahead"])
                self.tool("conform c.ts")
                self.assertAlmostEqual(float(self.stream("out/c-bt709.mov", "a")["duration"]), 4, delta=0.05)

    def test_a_splice_may_change_the_size_and_the_rate(self):
        for codec in ["libx264", "mpeg2video -bf 2"]:
            with self.subTest(codec):
                self.ffmpeg(f"{numbered_frames(50, 50, '128x72')} -c:v {codec} 1.ts")
                self.ffmpeg(f"{numbered_frames(25, 25)} -c:v {codec} 2.ts")
                self.store("c.ts", self.load("1.ts"), self.load("2.ts"))
                read = self.read("c.ts")
                self.assertEqual((read.damage, read.per_frame("md5")), ([], self.frame_md5s("1.ts") + self.frame_md5s("2.ts")))
                self.assertEqual([read.caps("width", "framerate", buffer=n) for n in (49, 50)], [["128", "50/1"], ["96", "25/1"]])

    def test_an_absurd_gap_or_length_adds_no_frames_or_silence(self):
        later = "setpts=PTS+gte(T\\,1)*36000/TB"
        for name, filters in [("a.mkv", f"-vf {later} -af a{later}"), ("b.mkv", f"-af a{later}"), ("c.mkv", f"-vf {later}")]:
            with self.subTest(name):
                self.ffmpeg(f"{numbered_frames(25, 50)} -f lavfi -i sine=r=48000:d=2 {filters} -fps_mode passthrough -c:v ffv1 -c:a pcm_s16le {name}")
                self.assertIn("times jump ahead", self.tool(f"conform --system 576i50 {name}"))
                for kind in "va":
                    self.assertAlmostEqual(float(self.stream(f"out/{name[0]}-576i50.mov", kind)["duration"]), 2, delta=0.05)
        for flags, ticks in [("faststart", 0x7FFFFFFF), ("faststart", 0xFFFFFFFF), ("frag_keyframe+empty_moov", 0xFFFFFFFF)]:
            with self.subTest(flags=flags, ticks=ticks):
                self.ffmpeg(f"{numbered_frames(25, 25)} -f lavfi -i sine=d=1 -c:v libx264 -bf 0 -movflags {flags} d.mp4")
                movie = self.load("d.mp4")
                for kind, offset in [(b"mvhd", 16), (b"mdhd", 16), (b"tkhd", 20)]:
                    for box in list(re.finditer(kind, movie)):
                        struct.pack_into(">I", movie, box.end() + offset, ticks)
                self.store("d.mp4", movie)
                self.assertRegex(self.tool("conform --system 576i50 d.mp4"), "Made:  2[56] frames")

    def test_soft_pull_down_is_flagged_and_timed_by_its_fields(self):
        self.ffmpeg(f"{numbered_frames(NTSC, 24, '720x480')} -c:v mpeg2video -q:v 2 -bf 0 film.m2v")
        stream = self.load("film.m2v")
        flags = [(1, 1), (0, 0), (0, 1), (1, 0)] * 6
        pictures = iter(flags)
        for extension in list(re.finditer(b"\0\0\1\xb5", stream)):
            at = extension.end()
            if stream[at] >> 4 == 1:
                stream[at + 1] &= ~8  # The sequence is no longer progressive.
            elif stream[at] >> 4 == 8:
                top, repeats = next(pictures)
                stream[at + 3] = stream[at + 3] & ~0x82 | top << 7 | repeats << 1
        self.store("a.m2v", stream)
        self.ffmpeg("-fflags +genpts -i a.m2v -c copy -f dvd b.vob")
        self.ffmpeg("-i b.vob -c copy c.ts")
        fields = frame_times("60000/1001", 60)
        for name in ["a.m2v", "b.vob", "c.ts"]:
            with self.subTest(name):
                read = self.read(name)
                self.assertEqual((read.caps("interlace-mode", "framerate"), read.damage), (["mixed", NTSC], []))
                self.assertEqual(list(zip(read.per_frame("tff"), read.per_frame("rff"))), flags)
                self.assertEqual(read.per_frame("time"), [fields[n // 2 * 5 + n % 2 * 3] for n in range(24)])
                self.assertIn("Made:  24 frames", self.tool(f"conform --system 1080p23.98 {name}"))


class TimecodeAndCaptions(MediaTest):
    def test_timecode_comes_from_every_place_and_reaches_the_movie(self):
        for name, rate, options, start, third in [
            ("a.mov", NTSC, "-c:v prores", "09:59:59;28", "10:00:00;00"),
            ("b.mp4", "30", "-c:v libx264", "16:36:59;28", "16:37:00;02"),
            ("c.mxf", "50", "-c:v mpeg2video -bf 2", "10:00:00:48", "10:00:01:00"),
            ("d.mkv", "24000/1001", "-c:v ffv1", "23:59:59:22", "00:00:00:00"),
            ("e.dv", "25", "-s 720x576", "01:02:03:04", "01:02:03:06"),
            ("f.ts", "25", "-c:v mpeg2video -bf 2 -g 6", "10:00:00:23", "10:00:01:00"),
            ("g.vob", NTSC, "-c:v mpeg2video -bf 2 -g 6", "01:00:59;28", "01:01:00;02"),
        ]:
            with self.subTest(name):
                self.ffmpeg(f"{numbered_frames(rate, 20)} {options} -{'gop_' * (name[0] in 'fg')}timecode {start} {name}")
                labels = self.read(name).per_frame("timecode")
                self.assertEqual((labels[0], labels[2], len(set(labels))), (start, third, 20))
                self.assertNotRegex(self.tool(f"conform {name}"), "Note:.*timecode")
                self.assertEqual(self.stream(f"out/{name[0]}-bt709.mov")["tags"]["timecode"], start)

    def test_dv_in_avi_has_its_timecode_in_its_frames(self):
        for part, start in enumerate(["01:00:59;28", "02:00:00;00"]):
            self.ffmpeg(f"{numbered_frames(NTSC, 3, '720x480')} -pix_fmt yuv411p -timecode {start} {part}.dv")
        self.store("a.dv", self.load("0.dv"), self.load("1.dv"))
        self.ffmpeg("-i a.dv -c copy -map_metadata -1 b.avi")
        self.assertEqual(self.read("b.avi").per_frame("timecode")[1:4], ["01:00:59;29", "01:01:00;02", "02:00:00;00"])

    def test_an_edit_list_moves_the_timecode(self):
        self.ffmpeg(f"{numbered_frames(25, 100)} -c:v prores -timecode 10:00:00:00 a.mov")
        self.set_edits("a.mov", [(2000, 1120)])
        self.assertEqual(self.read("a.mov").per_frame("timecode")[:2], ["10:00:01:03", "10:00:01:04"])

    def test_a_break_in_the_timecode_is_followed_and_named(self):
        for part, start in enumerate(["10:00:00:00", "11:30:00:00"]):
            self.ffmpeg(f"{numbered_frames(25, 12)} -c:v mpeg2video -bf 2 -gop_timecode {start} {part}.m2v")
        self.store("a.m2v", self.load("0.m2v"), self.load("1.m2v"))
        self.assertEqual(self.read("a.m2v").per_frame("timecode")[11:13], ["10:00:00:11", "11:30:00:00"])
        self.assertIn("timecode has a break", self.tool("conform a.m2v"))

    def test_h264_has_its_timecode_in_picture_timing_messages(self):
        self.ffmpeg(f"{numbered_frames(25, 3)} -c:v libx264 -bf 0 -x264-params pic-struct=1 a.h264")

        def timing(frame):
            # H.264 D.1.3. The message describes a frame, and has one full clock timestamp and a time offset of 24 bits.
            bits = f"0000 1 00 0 00000 1 0 0 {frame:08b} {3:06b} {2:06b} {10:05b} {'01' * 12} 1".replace(" ", "")
            size = -(-len(bits) // 8)
            return b"\0\0\1\6\1" + bytes([size]) + int(bits.ljust(8 * size, "0"), 2).to_bytes(size, "big") + b"\x80"

        frames = iter([7, 8, 20])
        self.store("b.h264", re.sub(b"\0\0\1\6\1\1.\x80", lambda _: timing(next(frames)), self.load("a.h264"), flags=re.S))
        self.assertEqual(self.read("b.h264").per_frame("timecode"), ["10:02:03:07", "10:02:03:08", "10:02:03:20"])

    def test_captions_and_afd_in_the_bitstream(self):
        self.ffmpeg(f"{numbered_frames(NTSC, 6)} -c:v mpeg2video -bf 0 a.m2v")
        head, *pictures = re.split(b"(?=\0\0\1\1)", self.load("a.m2v"))
        user_data = [b"\0\0\1\xb2DTG1\x41\xfa\0\0\1\xb2GA94\x03\x41\xff\xfc" + pair + b"\xff" for pair in CAPTION_PAIRS]
        self.store("b.m2v", head, *(data + picture for data, picture in zip(user_data, pictures)))
        self.ffmpeg("-i b.m2v -c:v libx264 -a53cc 1 c.mp4")
        for name in ["b.m2v", "c.mp4"]:
            self.assertEqual(self.read(name).captions(), [b"\xfc" + pair for pair in CAPTION_PAIRS])
            self.tool(f"conform {name}")
            self.assertEqual(self.read(f"out/{name[0]}-bt709.mov").captions(), [b"\xfc" + pair for pair in CAPTION_PAIRS])
        self.assertEqual(self.read("b.m2v").per_frame("afd"), [10] * 6)

    def test_a_quicktime_caption_track(self):
        self.store("a.scc", b"Scenarist_SCC V1.0\n\n00:00:01:00\t" + b" ".join(pair.hex().encode() for pair in CAPTION_PAIRS) + b"\n\n")
        self.ffmpeg(f"{numbered_frames(NTSC, 60)} -i a.scc -map 0 -map 1 -c:v prores -c:s copy -copyts a.mov")
        captions = self.read("a.mov").captions()
        self.assertEqual({n: data for n, data in enumerate(captions) if data}, {30 + n: b"\xfc" + pair for n, pair in enumerate(CAPTION_PAIRS)})
        self.assertEqual(self.tool("conform a.mov").count("captions"), 1)

    def test_mxfs_ancillary_packets_among_others(self):
        def element(identifiers, data):
            words = identifiers + bytes([len(data)]) + data
            padded = words.ljust(-(-len(words) // 4) * 4, b"\0")
            return struct.pack(">HBBHII", 9, 1, 4, len(words), len(padded), 1) + padded

        def cdp(number, pair):
            packet = b"\x96\x69\x10\x4f\x43" + struct.pack(">H", number) + b"\x72\xe1\xfc" + pair + b"\x74" + struct.pack(">H", number)
            return packet + bytes([-sum(packet) % 256])

        samples = [b"\0\3" + element(b"\x60\x60", bytes(16)) + element(b"\x61\x01", cdp(n, pair)) + element(b"\x41\x05", b"\x4c" + bytes(7))
                   for n, pair in enumerate(CAPTION_PAIRS)]
        self.store("anc.bin", *samples)
        self.ffmpeg(f"{numbered_frames(NTSC, 6)} -c:v mpeg2video -bf 0 video.mxf")
        self.ffmpeg(f"-i video.mxf -f data -raw_packet_size {len(samples[0])} -i anc.bin -map 0 -map 1 -c copy "
                    "-bsf:d setts=ts=N*1001/30000/TB -metadata:s:d data_type=vbi_vanc_smpte_436M a.mxf")
        read = self.read("a.mxf")
        self.assertEqual((read.damage, read.captions(), read.per_frame("afd")), ([], [b"\xfc" + pair for pair in CAPTION_PAIRS], [9] * 6))


class Sound(MediaTest):
    def test_rates_and_the_order_of_channels_survive(self):
        for name, codec, rate, layout, count in [
            ("a.mov", "pcm_s24le", 96000, "stereo", 2), ("b.mkv", "flac", 192000, "7.1", 8), ("c.mkv", "pcm_f32le", 44100, "5.0", 5),
            ("d.mkv", "wavpack", 48000, "FL+FR+FC+TC+TFL+TFR", 6), ("e.mkv", "pcm_s32le", 48000, "hexadecagonal", 16), ("f.ts", "dca -strict -2", 48000, "5.1(side)", 6),
        ]:
            with self.subTest(name):
                tones = "|".join(f"{(c + 1) / 32}*sin(80*2*PI*t)" for c in range(count))
                self.ffmpeg(f"{numbered_frames(25, 10)} -f lavfi -i aevalsrc={tones}:c={layout}:s={rate}:d=0.4 -c:v libx264 -c:a {codec} {name}")
                self.tool(f"conform {name}")
                made = f"out/{name[0]}-bt709.mov"
                self.assertEqual([self.stream(made, "a")[key] for key in ["sample_rate", "channels"]], [str(rate), count])
                wanted, got = (memoryview(self.ffmpeg(f"-i {file} -f f64le -")).cast("d") for file in [name, made])
                self.assertLessEqual(max(abs(a - b) for a, b in zip(wanted, got, strict=True)), SOUND_TOLERANCE)

    def test_dv_may_change_its_rate_of_sound(self):
        for rate in [48000, 32000]:
            self.ffmpeg(f"-f lavfi -i color=s=720x576:d=1 -f lavfi -i sine=f=1000:r={rate}:d=1 -ac 2 {rate}.dv")
        self.store("a.dv", self.load("48000.dv"), self.load("32000.dv"))
        self.assertNotIn("holes", self.tool("conform a.dv"))
        sound = memoryview(self.ffmpeg("-i out/a-bt709.mov -ac 1 -f s16le -")).cast("h")[60000:84000]
        self.assertAlmostEqual(sum(a < 0 <= b for a, b in zip(sound, sound[1:])), 500, delta=1)

    def test_float_above_full_scale_is_clipped_with_a_note(self):
        self.ffmpeg(f"{numbered_frames(25, 5)} -f lavfi -i aevalsrc=2*lt(n\\,10)+eq(n\\,20):s=48000:d=0.2 -c:v ffv1 -c:a pcm_f32le a.mkv")
        self.assertIn("10 samples above full scale are clipped, by up to 6.0 dB", self.tool("conform a.mkv"))

    def test_every_track_is_kept_in_its_order_with_its_language(self):
        tracks = " ".join(f"-f lavfi -i aevalsrc={n}/8:s=48000:d=0.2" for n in range(1, 4))
        self.ffmpeg(f"{numbered_frames(25, 5)} {tracks} -map 0 -map 1 -map 2 -map 3 -c:v ffv1 -c:a flac -metadata:s:a:1 language=ice a.mkv")
        self.tool("conform a.mkv")
        levels = [self.ffmpeg(f"-i out/a-bt709.mov -map 0:a:{n} -f s16le -")[:2] for n in range(3)]
        self.assertEqual(levels, [struct.pack("<h", 4096 * n) for n in range(1, 4)])
        self.assertEqual(self.stream("out/a-bt709.mov", "a:1")["tags"]["language"], "ice")

    def test_no_layout_of_a_file_stalls_a_pipeline_without_queues(self):
        for name, video, sound in [("a.mkv", "d=20", "sine=d=1"), ("b.mkv", "d=20", "sine=d=1,asetpts=PTS+18/TB"), ("c.mkv", "d=1", "sine=d=20"),
                                   ("d.mkv", "d=20,select=lt(t\\,1)+gt(t\\,19)", "sine=d=20"), ("e.mkv", "d=1,setpts=PTS+18/TB", "sine=d=20")]:
            with self.subTest(name):
                self.ffmpeg(f"-f lavfi -i color=s=48x16:{video} -f lavfi -i {sound} -fps_mode passthrough -c:v ffv1 -c:a pcm_s16le {name}")
                frames = len(self.frame_md5s(name))
                for sink in ["ituconvert ! itufilesink location=out.mov name=out", "ituconvert ! qtmux name=out ! filesink location=out.mov"]:
                    self.launch(f"itufilesrc location={name} name=in in.video_0 ! {sink} in.audio_0 ! out.audio_0")
                    self.assertEqual(len(self.packets("out.mov")), frames)

    def test_an_unlinked_pad_is_not_decoded(self):
        self.ffmpeg(f"{numbered_frames(25, 200)} -f lavfi -i sine=d=8 -c:v ffv1 -c:a flac -bsf:a noise=amount=20 a.mkv")
        self.assertNotEqual(self.read("a.mkv").damage, [])
        read = self.read("a.mkv", "pads=video_0")
        self.assertEqual((read.damage, len(read.frames)), ([], 200))


if __name__ == "__main__":
    main()
