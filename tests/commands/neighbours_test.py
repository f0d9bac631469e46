"""Tests our elements together with stock elements, codecs and containers, and at their limits of size and rate."""

import json

from harness import IS_SANITIZED, InFolder, main

SOURCE = "itutestsrc pattern=probe num-buffers=3 system="
TAGS = {"576i50": "smpte170m,smpte170m,bt470bg", "720p50": "bt709,bt709,bt709"}


class Files(InFolder):
    def round_trips(self, form, coding, name):
        """Yields each system with FFmpeg's colour tags and field order, and whether the bits are the same."""
        for system in TAGS:
            self.launch(f"{SOURCE}{system} ! video/x-raw,format=I422_10LE ! filesink location=sent.yuv")
            self.launch(f"{SOURCE}{system} ! video/x-raw,format={form} ! {coding} ! filesink location={name}")
            back = self.call("ffmpeg", "-i", name, "-f", "rawvideo", "-pix_fmt", "yuv422p10le", "-").stdout
            tags = self.probe(name, "color_space,color_transfer,color_primaries"), self.probe(name, "field_order")
            yield system, *tags, back == (self.folder / "sent.yuv").read_bytes()

    def test_v210_in_quicktime_keeps_everything(self):
        for system, *found in self.round_trips("v210", "qtmux", "a.mov"):
            self.assertEqual(found, [TAGS[system], "tb" if "i" in system else "progressive", True])

    def test_lossless_x264_keeps_everything(self):
        coding = "x264enc interlaced=true pass=quant quantizer=0 speed-preset=ultrafast ! h264parse ! mp4mux"
        for system, colour, order, is_same in self.round_trips("I422_10LE", coding, "a.mp4"):
            self.assertEqual((colour, is_same), (TAGS[system], True))
            self.assertTrue("p" in system or order == "tt")

    def test_ffv1_in_matroska_keeps_all_but_the_field_order(self):
        for system, colour, _, is_same in self.round_trips("I422_10LE", "avenc_ffv1 ! matroskamux", "a.mkv"):
            self.assertEqual((colour, is_same), (TAGS[system], True))
        self.call("ffmpeg", "-i", "a.mkv", "-c", "copy", "-field_order", "tt", "b.mkv")
        self.assertEqual(self.probe("b.mkv", "field_order"), "tt")

    def test_prores_is_clean_and_its_colour_can_be_restored(self):
        for system, _, order, _ in self.round_trips("I422_10LE", "avenc_prores_ks ! qtmux", "a.mov"):
            self.assertEqual(order, "tb" if "i" in system else "progressive")
            self.launch("filesrc location=a.mov ! decodebin ! ituverify fail-on-fault=true ! fakesink")
        tags = "prores_metadata=color_primaries=bt709:color_trc=bt709:colorspace=bt709"
        self.call("ffmpeg", "-i", "a.mov", "-c", "copy", "-bsf:v", tags, "b.mov")
        self.assertEqual(self.probe("b.mov", "color_space,color_transfer,color_primaries"), TAGS["720p50"])


class StockElements(InFolder):
    def test_stock_elements_on_either_side(self):
        source = "itutestsrc num-buffers=2 system=576p50"
        for element in ["ituconvert", "iturange", "itumeter", "ituqc", "itulegalize", "ituverify", "ituscope", "itupsfenc ! itupsfdec",
                        "itusystem", "ituretime", "itupullup", "ituconform system=720p50"]:
            with self.subTest(element=element):
                self.launch(
                    f"{source} ! video/x-raw,format=UYVY ! tee name=t t. ! queue ! {element} ! compositor name=mix "
                    f"! ituconvert ! appsink wait-on-eos=false t. ! queue ! mix."
                )

    def test_as_the_video_filter_of_playbin(self):
        self.make_clip("a.mp4", "-c:v", "mpeg4", source="testsrc2=s=320x240:d=0.12")
        for element in ["ituconform system=576i50", "ituconvert ! itulegalize", "ituscope"]:
            chain = f"video-filter={element} ! itumeter report-location=r.json"
            self.call("gst-launch-1.0", "playbin", f"uri={(self.folder / 'a.mp4').as_uri()}", chain, "video-sink=fakesink")
            self.assertEqual(json.loads((self.folder / "r.json").read_text())["summary"]["frames"], 3)

    def test_the_caps_of_sdi_cards(self):
        sd = "width=720,interlace-mode=interleaved"
        hd = "width=1920,height=1080,pixel-aspect-ratio=1/1"
        for caps in [
            f"format=v210,{sd},height=486,pixel-aspect-ratio=10/11,framerate=30000/1001,field-order=bottom-field-first",
            f"format=UYVY,{sd},height=576,pixel-aspect-ratio=16/11,framerate=25/1,colorimetry=bt601,chroma-site=mpeg2",
            "format=UYVY,width=1280,height=720,framerate=60000/1001,interlace-mode=progressive,colorimetry=bt709",
            f"format=BGRA,{hd},framerate=24000/1001,interlace-mode=progressive",
            f"format=v210,{hd},framerate=25/1,interlace-mode=interleaved",
        ]:
            for source in ["itutestsrc num-buffers=1", "videotestsrc num-buffers=1 ! ituconform"]:
                with self.subTest(caps=caps, source=source):
                    self.launch(f"{source} ! video/x-raw,{caps} ! fakesink")


class Limits(InFolder):
    def test_sizes_and_rates_past_the_limits_are_refused_under_a_memory_cap(self):
        # A sanitizer reserves too much address space for prlimit, so its own memory limit is used.
        cap = ["env", "ASAN_OPTIONS=hard_rss_limit_mb=700:detect_leaks=0"] if IS_SANITIZED else ["prlimit", f"--as={700 << 20}"]
        # gst-launch 1.22 waits for ever if an error comes before its main loop has started.
        video = "fakesrc num-buffers=1 ! identity sleep-time=200000 ! video/x-raw,format=I420,width={},height={},framerate={}"
        elements = "convert range meter legalize verify scope conform psfenc psfdec pulldown pullup retime system rasterenc analogenc"
        chains = [f"{video.format(16385, 16385, '25/1')} ! itu{name}" for name in elements.split()]
        chains += [f"{video.format(16, 16, '1001/1')} ! itu{name}" for name in ["pulldown", "pullup", "retime"]]
        chains += [
            "itutestsrc ! video/x-raw,width=16385,height=16385",
            "itutestsrc ! video/x-raw,framerate=100001/1",
            "itutestsrc ! ituscope ! video/x-raw,width=8193,height=8193",
        ]
        for chain in chains:
            with self.subTest(chain=chain):
                result = self.call(*cap, "gst-launch-1.0", *chain.split(), "!", "fakesink", check=False)
                self.assertEqual(result.returncode, 1, result.stderr)
                self.assertRegex(result.stderr, rb"16384|could not link|steady frame rate of up to 1000")


if __name__ == "__main__":
    main()
