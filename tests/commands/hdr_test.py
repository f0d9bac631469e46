"""Tests HDR files and tables through gst-itu: what is read, what is written, and what is refused."""

import json
from fractions import Fraction

from harness import IS_SANITIZED, main
from media import MediaTest

MASTER = "master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(40000000,50):max-cll=3000,400"
STATED = "34000:16000:13250:34500:7500:3000:15635:16450:40000000:50"
TRANSFERS = {"hlg": "arib-std-b67", "pq": "smpte2084"}


class Hdr(MediaTest):
    def make_grey(self, name, code, kind, options="", parameters="", size="64x64"):
        """Makes two frames of one 10-bit grey in lossless HEVC."""
        tags = f"-color_trc {TRANSFERS[kind]} -color_primaries bt2020 -colorspace bt2020nc -color_range tv" if kind else ""
        self.ffmpeg(
            f"-f lavfi -i color=s={size}:d=0.08,format=yuv420p10le,lutyuv=y={code}:u=512:v=512 {tags} {options} "
            f"-c:v libx265 -preset ultrafast -x265-params log-level=none:lossless=1:{parameters} {name}"
        )

    def side_data(self, name, where="stream"):
        found = self.ffprobe(name, "v:0", f"{where}_side_data_list")[where + "s"][0].get("side_data_list", [])
        return {key: value for entry in found for key, value in entry.items()}

    def test_hlg_becomes_bt709_with_no_option_and_one_line_says_how(self):
        self.make_grey("a.mov", 721, "hlg")
        said = self.tool("conform a.mov")
        self.assertEqual(len([line for line in said.splitlines() if line.startswith("Note:")]), 1, said)
        self.assertIn("HLG input is tone-mapped to SDR", said)
        self.assertEqual(self.pixel("out/a-bt709.mov", 8, 8), (855, 512, 512))
        self.assertEqual(self.probe("out/a-bt709.mov", "color_space,color_transfer,color_primaries"), "bt709,bt709,bt709")
        self.tool("conform --set tone-map=bt2446a a.mov")
        self.assertEqual(self.pixel("out/a-bt709.mov", 8, 8)[0], 666)

    def test_metadata_reaches_each_file_that_can_hold_it(self):
        self.make_grey("a.mp4", 573, "pq", parameters=MASTER)
        for profile, name in [("v210", "b.mov"), ("prores-hq", "c.mov"), ("ffv1", "d.mkv"), ("hevc", "e.mp4"), ("dnxhd --system 1080p25", "f.mxf")]:
            with self.subTest(profile=profile):
                said = self.tool(f"conform --dynamic-range pq --profile {profile} --to {name} a.mp4")
                stream = self.stream(name)
                self.assertEqual([stream[tag] for tag in ("color_space", "color_transfer", "color_primaries")], ["bt2020nc", "smpte2084", "bt2020"])
                self.assertEqual(self.read(name).caps("mastering-display-info", "content-light-level"), [STATED, None if name == "f.mxf" else "3000:400"])
                self.assertEqual("cannot hold MaxCLL" in said, name == "f.mxf")
                for where in ["stream", "frame"] if profile == "hevc" else ["stream"]:
                    data = self.side_data(name, where)
                    red_x, peak = (float(Fraction(data[key])) for key in ("red_x", "max_luminance"))
                    self.assertAlmostEqual(red_x, 0.68)
                    self.assertEqual(peak, 4000)
        self.assertEqual(self.stream("e.mp4")["chroma_location"], "topleft")
        self.tool("conform --dynamic-range hlg a.mp4")
        self.assertEqual(self.side_data("out/a-hlg.mov")["max_content"], 1000)
        self.tool("conform a.mp4")
        self.assertEqual(self.side_data("out/a-bt709.mov"), {})

    def test_a_lineup_states_the_metadata_of_its_programme(self):
        if IS_SANITIZED:
            self.skipTest("750 frames of 1080 lines take too long under the sanitizers")
        self.make_grey("a.mp4", 573, "pq", parameters=MASTER)
        self.tool("conform --system 1080p25 --dynamic-range pq --lineup --profile dnxhd --to b.mxf a.mp4")
        self.assertEqual(float(Fraction(self.side_data("b.mxf")["max_luminance"])), 4000)

    def test_hevc_takes_a_clip_too_short_to_reorder(self):
        self.make_grey("a.mov", 721, "hlg")
        self.tool("conform --profile hevc --to b.mp4 a.mov")
        packets = self.ffprobe("b.mp4", "v:0", "packet=pts,dts")["packets"]
        self.assertEqual([packet["dts"] for packet in packets], [packet["pts"] for packet in packets])

    def test_the_summary_follows_the_tags_that_the_user_gives(self):
        self.make_grey("a.mkv", 721, None)
        self.assertIn("from the bt2020 matrix to bt709, from HLG to SDR", self.tool("conform --set in-transfer=arib-std-b67 a.mkv"))

    def test_119_88_keeps_its_rate_and_its_timecode(self):
        self.ffmpeg("-f lavfi -i color=s=256x128:r=120000/1001 -r 120000/1001 -frames:v 4 -pix_fmt yuv422p -c:v dnxhd -profile:v dnxhr_lb -timecode 10:00:00:00 a.mxf")
        self.tool("conform --timecode 01:00:00:100 --to b.mov a.mxf")
        self.assertEqual(self.probe("b.mov", "r_frame_rate"), "120000/1001")
        self.assertEqual(self.stream("b.mov")["tags"]["timecode"], "01:00:00:100")
        self.tool("conform --system 720p59.94 --to c.mov a.mxf")
        self.assertEqual(self.stream("c.mov")["tags"]["timecode"], "10:00:00:00")

    def test_an_hdr_source_is_not_relabelled_for_an_sdr_element(self):
        result = self.launch("itutestsrc num-buffers=1 system=1080p25 dynamic-range=hlg ! iturasterenc ! fakesink", check=False)
        self.assertIn(b"dynamic-range is hlg, but downstream takes only SDR", result.stderr)

    def test_what_cannot_hold_hdr_is_refused_before_any_work(self):
        for words, cause in [
            ("--profile h264", "8 bits"),
            ("--profile dnxhd --system 1080i50", "does not allow 1080i50 HLG"),
            ("--system 720p50", "720p50 has no HLG"),
        ]:
            self.assertIn(cause, self.tool(f"conform --dynamic-range hlg {words} missing.mov", 2))

    def test_dolby_vision_gives_its_base_layer_or_is_refused(self):
        def conform(kind, profile, compatibility, status):
            self.make_grey("a.mp4", 721, kind)
            self.patch_box("a.mp4", b"pasp", -4, ">4sBBHB", b"dvcC", 1, 0, profile << 9 | 0b101, compatibility << 4)
            return self.tool("conform a.mp4", status)

        self.assertIn("Dolby Vision profile 8. Its HLG base layer is read", conform("hlg", 8, 4, 0))
        self.assertEqual(self.pixel("out/a-bt709.mov", 8, 8)[0], 855)
        self.assertIn("HDR10 base layer", conform("pq", 8, 1, 0))
        self.assertIn("Dolby Vision profile 5, which has no HLG, HDR10 or SDR base layer", conform(None, 5, 0, 2))

    def test_constant_luminance_and_ictcp_are_refused_by_name(self):
        for matrix, name in [("bt2020c", "constant luminance"), ("ictcp", "ICtCp")]:
            self.make_grey("a.mkv", 500, "pq", f"-colorspace {matrix}")
            self.assertIn(f"coded as {name}", self.tool("conform a.mkv", 2))

    def test_check_gives_the_light_levels(self):
        self.make_grey("a.mp4", 723, "pq", parameters="max-cll=500,400")
        said = self.tool("check a.mp4")
        self.assertIn("MaxCLL 1004 cd/m2", said)
        self.assertIn("understates", said)
        summary = json.loads(self.load("out/a-levels.json"))["summary"]
        self.assertEqual([summary[name] for name in ("stated-max-cll", "light-understated")], [500, True])

    def test_hdr_bars_are_legalized_in_bt2020(self):
        self.tool("generate --system 1080p25 --dynamic-range hlg --seconds 0.04 a.mov")
        self.assertIn("bt2111, and is bit-exact", self.tool("verify a.mov"))
        self.tool("check a.mov", 1)
        self.tool("conform --dynamic-range hlg --legalize a.mov")
        self.tool("check out/a-hlg.mov")
        # This is 100% green, which BT.709's matrix would take for an illegal colour.
        self.assertEqual(self.pixel("out/a-hlg.mov", 960, 40), (658, 189, 100))

    def test_a_table_takes_the_place_of_the_tone_map(self):
        self.make_grey("a.mov", 940, "hlg")
        self.store("half.cube", b"LUT_1D_SIZE 2\n0 0 0\n0.5 0.5 0.5\n")
        for words, code in [("", 502), ("--set table-range=code", 470), ("--set out-transfer=arib-std-b67 --set out-primaries=bt2020", 555)]:
            self.assertEqual("tone-mapped" in self.tool(f"conform --lut half.cube {words} a.mov"), code == 555)
            self.assertEqual(self.pixel("out/a-bt709.mov", 8, 8), (code, 512, 512))
        self.assertIn("Its result is taken to be SDR", said := self.tool("conform --lut half.cube a.mov"))
        self.assertNotIn("from HLG to SDR", said)
        self.assertIn("taken to be HLG, with bt2020 primaries", self.tool("conform --lut half.cube --set out-transfer=arib-std-b67 a.mov"))
        self.assertIn("--lut takes one table", self.tool("conform --lut half.cube --lut half.cube a.mov", 2))
        self.store("short.cube", b"LUT_3D_SIZE 2\n0 0 0\n")
        self.assertIn("'short.cube', line 2: The file ends after 1 of its 8 rows", self.tool("conform --lut short.cube a.mov", 2))


if __name__ == "__main__":
    main()
