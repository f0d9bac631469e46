"""Tests what gst-itu conform does to sound: its timing, retiming, loudness and choice of tracks."""

import math

from delivery import BT709, EXTENSIONS, IS_SLOW, Deliveries
from harness import main


class Sound(Deliveries):
    def make_sound_clip(self, name, seconds, *sounds, rate=25, picture="color", options=""):
        """Each sound is a source of FFmpeg's, and becomes a stream."""
        inputs = [word for sound in sounds for word in ("-f", "lavfi", "-i", sound)]
        maps = "".join(f" -map {index}" for index in range(len(sounds) + 1))
        source = f"color=s=64x36:r={rate}" if picture == "color" else f"nullsrc=s=64x36:r={rate},{picture}"
        self.make_clip(name, *inputs, *f"{maps} -y -t {seconds} -c:v ffv1 -c:a pcm_s24le {BT709} {options}".split(), source=source)

    def click_times(self, name):
        sound = self.sound(name)
        rate = int(self.streams(name, "audio")[0]["sample_rate"])
        loud = [index for index, sample in enumerate(sound) if sample > 0.45]
        return [index / rate for index, before in zip(loud, [-rate, *loud]) if index - before > 100]

    def flash_times(self, name):
        frames = self.ffprobe(name, "-select_streams", "v", "-show_entries", "frame=pts_time")["frames"]
        lumas = self.lumas(name)
        return [float(frame["pts_time"]) for frame, luma, before in zip(frames, lumas, [0, *lumas]) if luma > 128 > before]

    def assert_in_step(self, name, count):
        clicks, flashes = self.click_times(name), self.flash_times(name)
        self.assertEqual((len(clicks), len(flashes)), (count, count))
        self.assertLess(max(abs(click - flash) for click, flash in zip(clicks, flashes)), 0.001)

    def test_a_flash_and_its_click_stay_in_step_in_every_profile(self):
        click = "aevalsrc='0.8*between(n,3528,3547)':s=44100"
        self.make_sound_clip("a.mov", 0.16, click, rate=50, picture="geq='if(eq(N,4),235,16)':128:128")
        for profile in EXTENSIONS.keys() - {"y4m"}:
            with self.subTest(profile=profile):
                name = profile + EXTENSIONS[profile]
                self.tool(f"conform --profile {profile} {'--system 720p50' * name.endswith('mxf')} --to {name} a.mov")
                self.assert_in_step(name, 1)

    def test_retimed_sound_follows_to_the_sample_at_the_chosen_pitch(self):
        seconds = 600 if IS_SLOW else 2
        cases = [(24, "576i50", 25 / 24, "keep"), (24, "576i50", 25 / 24, "follow"), (25, "1080p23.98", 24 / 25.025, "keep")]
        for rate, system, speed, pitch in cases[: 2 if IS_SLOW else 3]:
            with self.subTest(system=system, pitch=pitch):
                # A click on every 23rd frame stands on a steady tone.
                period = 23 * 48000 // rate
                sound = f"aevalsrc='0.05*sin(2*PI*440*t)+0.8*lt(mod(n,{period}),20)*gt(n,20)':s=48000"
                self.make_sound_clip("a.mov", seconds, sound, rate=rate, picture="geq='if(mod(N,23)+eq(N,0),16,235)':128:128")
                profile = "h264" if IS_SLOW else "ffv1"
                name = "b" + EXTENSIONS[profile]
                self.tool(f"conform --system {system} --profile {profile} --retime --pitch {pitch} --overwrite --to {name} a.mov")
                self.assert_in_step(name, (seconds * rate - 1) // 23)
                sound = self.sound(name)
                self.assertAlmostEqual(len(sound), seconds * 48000 / speed, delta=1024 if IS_SLOW else 0.5)
                tone = sound[2400:26400]
                rising = [index for index in range(1, len(tone)) if tone[index - 1] <= 0 < tone[index]]
                self.assertAlmostEqual(48000 * (len(rising) - 1) / (rising[-1] - rising[0]), 440 * (speed if pitch == "follow" else 1), delta=0.5)
                # A splice in the wrong phase would dent the tone.
                self.assertGreater(min(max(tone[first : first + 110]) for first in range(0, len(tone) - 110, 110)), 0.048)

    def test_one_gain_reaches_the_target_on_the_right_channels(self):
        noise = "anoisesrc=c=pink:r=48000:seed={}:a={}"
        # The LFE and the second stream are much louder than the programme, and must not count.
        surround = "aevalsrc='" + "|".join(f"{level}*sin(2*PI*{hertz}*t)" for level, hertz in [(0.02, 300), (0.02, 500), (0.04, 700), (0.3, 60), (0.03, 900), (0.03, 1100)]) + "':s=48000:c=5.1"
        self.make_sound_clip("surround.mov", 3, surround, noise.format(1, 0.2))
        self.make_sound_clip("monos.mov", 3, noise.format(1, 0.5), noise.format(2, 0.3), noise.format(3, 0.9))
        for name, profile, target, lufs, graph in [
            ("surround.mov", "v210", "r128", -23, "[0:a:0]anull"),
            ("surround.mov", "h264", "-30.5", -30.5, "[0:a:0]anull"),
            ("monos.mov", "ffv1", "a85", -24, "[0:a:0][0:a:1]join"),
        ]:
            with self.subTest(name=name, profile=profile):
                out = "b" + EXTENSIONS[profile]
                self.assertNotIn("limited by", self.tool(f"conform --profile {profile} --loudness {target} --to {out} {name}"))
                self.assertAlmostEqual(self.loudness(out, graph)[0], lufs, delta=0.1)
        gains = [max(self.sound("b.mkv", track)) / max(self.sound("monos.mov", track)) for track in range(3)]
        self.assertAlmostEqual(min(gains), max(gains), delta=1e-5)

    def test_peaks_between_the_samples_are_limited(self):
        # The bursts are at a quarter of the sample rate and 45 degrees, so they peak 3 dB above their samples.
        self.make_sound_clip("a.mov", 4, "aevalsrc='0.02*sin(2*PI*500*t)+0.5*sin(PI*n/2+PI/4)*lt(mod(n+24000,48000),12)':s=48000")
        for target, lufs, peak in [("r128", -23, -1), ("a85", -24, -2), ("-14", -14, -1)]:
            self.assertIn("Peaks are limited", self.tool(f"conform --loudness {target} --overwrite --to b.mov a.mov"))
            found = self.loudness("b.mov")
            self.assertAlmostEqual(found[0], lufs, delta=0.1)
            self.assertTrue(peak - 1 < found[1] <= peak, found)

    def test_silence_gets_no_gain(self):
        self.make_sound_clip("a.mov", 1, "anullsrc")
        self.assertIn("No gain is applied", self.tool("conform --loudness r128 a.mov"))

    def test_tracks_picks_and_orders_channels(self):
        self.make_sound_clip("a.mov", 0.04, "aevalsrc=1/16|2/16:s=48000", "aevalsrc=3/16|4/16|5/16|6/16|7/16|8/16|9/16|10/16:s=48000")
        self.assertIn("--tracks", self.tool("conform --profile xdcam-hd422 --system 720p50 a.mov", 2))
        self.tool("conform --profile xdcam-hd422 --system 720p50 --tracks 10,1,0,4-5 --to b.mxf a.mov")
        self.assertEqual([self.sound("b.mxf", track)[100] * 16 for track in range(8)], [10, 1, 0, 4, 5, 0, 0, 0])
        self.tool("conform --tracks 3,2/1 --to b.mov a.mov")
        self.assertEqual([track["channel_layout"] for track in self.streams("b.mov", "audio")], ["stereo", "mono"])
        self.assertEqual([self.sound("b.mov", *place)[100] * 16 for place in [(0, 0), (0, 1), (1, 0)]], [3, 2, 1])

    def test_silent_tracks_last_as_long_as_the_picture_and_six_channels_are_surround(self):
        self.make_sound_clip("a.mov", 0.2, *(f"aevalsrc={number}/16:s=48000" for number in range(1, 7)))
        self.tool("conform --tracks 0,0 --to b.mov a.mov")
        self.assertEqual(self.ffmpeg("-i b.mov -f s24le -"), bytes(9600 * 2 * 3))
        self.tool("conform --profile ffv1 --tracks 1-6/0 --to b.mkv a.mov")
        tracks = self.streams("b.mkv", "audio")
        self.assertEqual([(track["channel_layout"][:3], track["bits_per_raw_sample"]) for track in tracks], [("5.1", "24"), ("mon", "24")])
        self.assertEqual([self.sound("b.mkv", 0, channel)[100] * 16 for channel in range(6)], [1, 2, 3, 4, 5, 6])

    def test_sound_that_mxf_cuts_off_is_reported(self):
        late_picture = "-itsoffset 0.2 -f lavfi -i color=s=64x36:d=0.2 -f lavfi -i aevalsrc=0.25:s=48000:d=0.9"
        self.ffmpeg(f"{late_picture} -fps_mode passthrough -c:v ffv1 -c:a pcm_s24le {BT709} a.mkv")
        convert = "conform --profile dnxhd --system 576p50 a.mkv"
        self.assertIn("700 ms outside the picture cut", self.tool(convert))
        self.assertRegex(self.tool(convert + " --tracks 1"), "(?s)0.200 s before the first picture.*500 ms after the last picture")

    def test_each_track_keeps_its_rate_and_depth_through_a_cut(self):
        self.make_sound_clip("a.mov", 0.2, "sine=r=44100", "sine=r=32000", options="-c:a:0 pcm_s16le")
        self.tool("conform --profile ffv1 --start 0.04 --to b.mkv a.mov")
        tracks = self.streams("b.mkv", "audio")
        self.assertEqual([(track["sample_rate"], track["bits_per_raw_sample"]) for track in tracks], [("44100", "16"), ("32000", "24")])
        for track, rate in enumerate([44100, 32000]):
            pcm = [self.ffmpeg(f"-i {name} -map 0:a:{track} -f s32le -") for name in ("a.mov", "b.mkv")]
            self.assertEqual(pcm[0][4 * math.floor(0.04 * rate) :], pcm[1])


if __name__ == "__main__":
    main()
