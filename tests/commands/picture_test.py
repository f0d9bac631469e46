"""Tests the pictures that itufilesrc gives: their tags, samples, crop and orientation."""

import itertools
import random
import re
import struct

from harness import main
from media import BT709, MediaTest

GREY = "-f lavfi -i color=gray:s=96x64:d=0.2"
CHART = "-f lavfi -i testsrc2=s=96x64:d=0.12"


class Tags(MediaTest):
    def sources(self, read, *names):
        return [read.messages("itufilesrc-tags")[0][name] for name in names]

    def test_container_and_bitstream_are_merged_part_by_part(self):
        self.ffmpeg(f"{GREY} -c:v libx264 -x264-params colormatrix=smpte240m:fullrange=on:chromaloc=1 a.ts")
        self.ffmpeg("-i a.ts -c copy -color_primaries bt470bg -colorspace bt709 a.mkv")
        read = self.read("a.mkv")
        # 1:3:0:3 means full range, BT.709's matrix, no transfer, and 625-line primaries.
        self.assertEqual(read.caps("colorimetry", "chroma-site"), ["1:3:0:3", "jpeg"])
        self.assertEqual(self.sources(read, "primaries", "transfer"), ["container", "none"])
        self.assertIn("its matrix is bt709 in the container and smpte240m in the bitstream", read.notes)
        bare = self.read("a.ts")
        self.assertEqual([*bare.caps("colorimetry"), *self.sources(bare, "range", "matrix")], ["1:5:0:0", "bitstream", "bitstream"])

    def test_a_tag_that_the_file_lacks_is_left_out_of_the_caps(self):
        self.ffmpeg(f"{GREY},setsar=0 -c:v ffv1 a.avi")
        read = self.read("a.avi")
        self.assertEqual((read.caps("colorimetry", "chroma-site", "pixel-aspect-ratio"), read.notes), ([None] * 3, ""))

    def test_full_range_reaches_v210_as_limited_from_every_container(self):
        for name, codec in [("a.mp4", "libx264 -qp 0"), ("b.ts", "libx264 -qp 0"), ("c.mkv", "ffv1"), ("d.y4m", "wrapped_avframe"), ("e.mov", "mjpeg -q 1")]:
            with self.subTest(name):
                self.ffmpeg(f"-f lavfi -i color=s=64x32:d=1,format=yuvj420p,geq=255*lt(X\\,32):128:128 -c:v {codec} -color_range pc {name}")
                self.tool(f"conform {name}")
                self.assertEqual([self.pixel(f"out/{name[0]}-bt709.mov", x, 8) for x in (8, 56)], [(940, 512, 512), (64, 512, 512)])

    def test_hdr_tags_come_from_the_bitstream_and_from_mxf(self):
        hdr = "-pix_fmt yuv420p10le -colorspace bt2020nc -color_primaries bt2020 -color_trc smpte2084 -color_range tv"
        display = "master-display=G(13250,34500)B(7500,3000)R(34000,16000)WP(15635,16450)L(10000000,50):max-cll=1000,400"
        self.ffmpeg(f"{GREY} {hdr} -c:v libx265 -x265-params log-level=none:{display} a.mp4")
        for frame in (0, -1):
            self.assertEqual(self.read("a.mp4").caps("colorimetry", "mastering-display-info", "content-light-level", buffer=frame),
                             ["bt2100-pq", "34000:16000:13250:34500:7500:3000:15635:16450:10000000:50", "1000:400"])
        hlg = hdr.replace("smpte2084", "arib-std-b67").replace("420", "422")
        self.ffmpeg(f"-f lavfi -i color=s=256x128:d=0.1 {hlg} -c:v dnxhd -profile:v dnxhr_hqx b.mxf")
        self.assertEqual(self.read("b.mxf").caps("colorimetry"), ["bt2100-hlg"])

    def test_the_containers_aspect_outranks_the_bitstreams_until_that_changes(self):
        for shape in ["4:3", "16:9"]:
            self.ffmpeg(f"-f lavfi -i color=s=720x576:d=0.4 -aspect {shape} -c:v mpeg2video {shape[0]}.m2v")
        self.store("both.m2v", self.load("4.m2v"), self.load("1.m2v"))
        for kind in ["mov", "mkv", "mxf"]:
            with self.subTest(kind):
                self.ffmpeg(f"-fflags +genpts -r 25 -i 4.m2v -c copy -aspect 16:9 a.{kind}")
                if kind == "mxf":
                    self.store("a.mxf", self.load("a.mxf").replace(b"\x32\x0e\0\x08\0\0\0\4\0\0\0\3", b"\x32\x0e\0\x08\0\0\0\x10\0\0\0\x09"))
                read = self.read(f"a.{kind}")
                self.assertEqual(read.caps("pixel-aspect-ratio"), ["16/11"])
                self.assertIn("pixel-aspect-ratio is 16:11 in the container and 12:11 in the bitstream", read.notes)
        for kind in ["mov", "ts", "mkv"]:
            with self.subTest(kind):
                self.ffmpeg(f"-fflags +genpts -r 25 -i both.m2v -c copy b.{kind}")
                read = self.read(f"b.{kind}")
                self.assertEqual([read.caps("pixel-aspect-ratio", buffer=n)[0] for n in range(20)], ["12/11"] * 10 + ["16/11"] * 10)
                self.assertIn("--system", self.tool(f"conform b.{kind}", 2))
        self.assertIn("Made:  20 frames", self.tool("conform --system 576i50 b.mkv"))

    def test_a_switch_of_aspect_at_an_open_gop_loses_no_frame(self):
        self.ffmpeg("-f lavfi -i testsrc2=s=720x576:d=0.72 -aspect 4:3 -c:v mpeg2video -g 6 -bf 2 a.m2v")
        stream = self.load("a.m2v")
        for header in list(re.finditer(b"\0\0\1\xb3", stream))[1:]:
            stream[header.end() + 3] += 0x10
        self.store("b.m2v", stream)
        read = self.read("b.m2v")
        self.assertEqual((read.damage, read.per_frame("md5")), ([], self.frame_md5s("a.m2v")))
        # The second GOP starts with the two B frames before frame 6.
        self.assertEqual([read.caps("pixel-aspect-ratio", buffer=n)[0] for n in (3, 4)], ["12/11", "16/11"])

    def test_720_samples_of_standard_definition_are_bt601s(self):
        for size, shape, pixel in [("720x576", "4:3", "12/11"), ("720x576", "16:9", "16/11"), ("720x480", "4:3", "10/11"),
                                   ("720x486", "16:9", "40/33"), ("720x576", "295:216", "12/11"), ("720x480", "3:2", "1/1"),
                                   ("720x540", "4:3", "1/1"), ("720x576", "2.21", "221/125")]:
            with self.subTest(size=size, shape=shape):
                self.ffmpeg(f"-f lavfi -i color=s={size}:d=0.04 -aspect {shape} -c:v v210 a.mov")
                self.assertEqual(self.read("a.mov").caps("pixel-aspect-ratio"), [pixel])

    def test_the_order_of_fields_is_read_from_each_of_a_containers_four_tags(self):
        for (tag, order), kind in itertools.product([("tt", "top"), ("tb", "top"), ("bb", "bottom"), ("bt", "bottom")], ["mov", "mkv"]):
            with self.subTest(tag=tag, kind=kind):
                self.ffmpeg(f"{GREY} -c:v v210 p.mov")
                self.ffmpeg(f"-i p.mov -c copy -field_order {tag} a.{kind}")
                read = self.read(f"a.{kind}")
                self.assertEqual(read.caps("field-order"), [order + "-field-first"])
                self.assertEqual(set(read.per_frame("tff")), {order == "top"})

    def test_hevcs_fields_are_woven_into_frames(self):
        for order in ["tff", "bff"]:
            self.ffmpeg(f"-f lavfi -i testsrc2=s=720x576:d=0.4,setfield={order} -c:v ffv1 frames.mkv")
            coding = f"libx265 -preset ultrafast -x265-params log-level=none:lossless=1:interlace={order}"
            for name in ["a.ts", "b.mp4"]:
                with self.subTest(order=order, name=name):
                    self.ffmpeg(f"-i frames.mkv -vf setfield={order},separatefields -c:v {coding} {name}")
                    read = self.read(name)
                    self.assertEqual((read.damage, read.per_frame("md5")), ([], self.frame_md5s("frames.mkv")))
                    self.assertEqual((read.caps("framerate"), set(read.per_frame("tff"))), (["25/1"], {order == "tff"}))

    def test_motion_jpeg_with_two_fields_is_interlaced(self):
        self.ffmpeg("-f lavfi -i testsrc2=s=96x32 -frames:v 1 field.jpg")
        fields = [b"\xff\xd8\xff\xe0\0\x10AVI1" + bytes([number]) + bytes(9) + self.load("field.jpg")[2:] for number in (1, 2)]
        self.store("two.jpg", *fields)
        self.ffmpeg("-i two.jpg -c copy a.avi")
        # The container must state the height of a frame, not that of a field.
        self.store("a.avi", self.load("a.avi").replace(struct.pack("<2I", 96, 32), struct.pack("<2I", 96, 64)))
        self.assertEqual(self.read("a.avi").caps("height", "field-order"), ["64", "bottom-field-first"])

    def test_a_scan_that_changes_makes_the_caps_mixed(self):
        self.ffmpeg("-f lavfi -i color=s=96x64:d=0.6 -c:v mpeg2video -flags +ildct -top 1 a.m2v")
        self.ffmpeg("-f lavfi -i color=s=96x64:d=0.4 -c:v mpeg2video b.m2v")
        self.store("c.m2v", self.load("a.m2v"), self.load("b.m2v"))
        read = self.read("c.m2v")
        self.assertEqual([read.caps("interlace-mode", buffer=n) for n in (0, -1)], [["interleaved"], ["mixed"]])
        self.assertEqual(read.per_frame("interlaced"), [True] * 15 + [False] * 10)
        self.assertIn("It says top-field-first, which 15 of 25 frames are", self.tool("conform c.m2v"))


class Samples(MediaTest):
    def test_frames_share_the_decoders_memory(self):
        self.ffmpeg("-f lavfi -i testsrc2=s=1280x720:d=0.12 -c:v libx264 -preset ultrafast a.mp4")
        self.assertEqual(self.read("a.mp4").per_frame("shared"), [True] * 3)

    def test_random_sizes_and_layouts_arrive_bit_for_bit(self):
        rng = random.Random(709)
        for layout in ("yuv420p yuv422p yuv444p yuv411p yuv410p yuv420p10le yuv422p10le yuv444p12le yuv422p12le yuv444p16le yuva420p "
                       "yuva444p10le gray gray16le gbrp10le gbrap12le bgra").split():
            size = f"{rng.randrange(1, 200)}x{rng.randrange(1, 70)}"
            with self.subTest(layout=layout, size=size):
                self.ffmpeg(f"-f lavfi -i testsrc2=d=0.08 -s {size} -pix_fmt {layout} -c:v ffv1 a.mkv")
                self.assertEqual(self.read("a.mkv").per_frame("md5"), self.frame_md5s("a.mkv"))

    def test_every_depth_and_layout_keeps_its_level(self):
        # The colour is Y'CbCr 160, 96, 192 at 8 bits. At 10 bits each code is four times as large.
        for layout in ["yuv440p", "yuv411p", "yuv410p", "yuv420p9le", "yuv422p14le", "yuv420p16le", "yuv422p16le", "yuv444p16le", "yuva444p16le", "yuva420p"]:
            with self.subTest(layout):
                scale = 2 ** (int((re.findall(r"p(\d+)", layout) or ["8"])[0]) - 8)
                flat = f"geq={160 * scale}:{96 * scale}:{192 * scale}:a={256 * scale - 1}"
                self.ffmpeg(f"-f lavfi -i color=s=50x22:d=0.04,format={layout},{flat} -c:v ffv1 {BT709} -color_range tv a.mkv")
                self.tool("conform a.mkv")
                self.assertEqual({self.pixel("out/a-bt709.mov", x, y) for x, y in [(0, 0), (48, 21)]}, {(640, 384, 768)})

    def test_sixteen_bit_4_2_2_is_not_filtered(self):
        self.ffmpeg(f"{CHART},format=yuv422p10le -c:v ffv1 a.mkv")
        self.ffmpeg(f"-i a.mkv -vf format=yuv422p10le,lutyuv=y=clip(val\\,4\\,1019) -c:v v210 ten.mov")
        ten = memoryview(self.ffmpeg("-i ten.mov -f rawvideo -")).cast("H")
        self.store("wide.yuv", struct.pack(f"<{len(ten)}H", *(code << 6 for code in ten)))
        self.ffmpeg(f"-f rawvideo -s 96x64 -pix_fmt yuv422p16le -i wide.yuv -c:v ffv1 {BT709} -color_range tv b.mkv")
        self.tool("conform b.mkv")
        self.assertEqual(self.frame_md5s("out/b-bt709.mov"), self.frame_md5s("ten.mov"))

    def test_stills_are_read_at_their_full_depth(self):
        # These are the codes for R'G'B' of 1/4, 1/2 and 3/4 (BT.709 Part 2, items 3.2 to 3.4). Reading only eight bits would give Y' 473.
        wanted = (471, 650, 390)
        self.store("a.raw", struct.pack("<3H", 16384, 32768, 49151) * 48 * 16)
        for name, layout in [("a.png", "rgb48be"), ("b.tiff", "rgb48le"), ("c.dpx", "rgb48be"), ("d.png", "rgba64be")]:
            with self.subTest(name):
                self.ffmpeg(f"-f rawvideo -s 48x16 -pix_fmt rgb48le -i a.raw -pix_fmt {layout} {name}")
                self.tool(f"conform {name}")
                self.assertEqual(self.pixel(f"out/{name[0]}-bt709.mov", 8, 8), wanted)
        # In these pictures, the top half is black and the bottom half is white.
        for name, layout, black, white in [
            ("e.png", "pal8", bytes(768), b"\1" * 768 + b"\0\0\0\xff" + b"\xff" * 1020), ("f.png", "monob", bytes(96), b"\xff" * 96),
            ("g.png", "gray16be", bytes(1536), b"\xff" * 1536), ("h.jpg", "gray", bytes(768), b"\xff" * 768),
            ("j.png", "ya8", b"\0\xff" * 768, b"\xff" * 1536), ("k.bmp", "bgr24", bytes(2304), b"\xff" * 2304),
        ]:
            with self.subTest(name):
                self.store("a.raw", black, white)
                self.ffmpeg(f"-f rawvideo -s 48x32 -pix_fmt {layout} -i a.raw -frames:v 1 -q 1 {name}")
                self.tool(f"conform {name}")
                self.assertEqual([self.pixel(f"out/{name[0]}-bt709.mov", 8, y)[0] for y in (4, 28)], [64, 940])

    def test_alpha_is_kept_by_the_element_and_composited_by_the_command(self):
        thirds = "a=if(lt(X\\,16)\\,0\\,if(lt(X\\,32)\\,{}\\,{}))"
        for name, picture, codec in [
            ("a.mov", "format=rgba,geq=r=255:g=255:b=255:" + thirds.format(51, 255), "png"),
            ("b.mkv", "format=yuva420p,geq=lum=235:cb=128:cr=128:" + thirds.format(51, 255), "ffv1"),
            ("d.webm", "format=yuva420p,geq=lum=235:cb=128:cr=128:" + thirds.format(51, 255), "libvpx-vp9 -lossless 1"),
            ("c.mov", "format=yuva444p10le,geq=lum=940:cb=512:cr=512:" + thirds.format(205, 1023), "prores_ks -profile:v 4444"),
        ]:
            with self.subTest(name):
                self.ffmpeg(f"-f lavfi -i color=s=48x16:d=0.04,{picture} -c:v {codec} {name}")
                self.assertIn("A", self.read(name).caps("format")[0])
                self.assertIn("composited over black", self.tool(f"conform {name}"))
                # The middle third has 20% alpha, so it is a fifth of the way from 64 to 940.
                for x, level in [(8, 64), (24, 239), (40, 940)]:
                    self.assertAlmostEqual(self.pixel(f"out/{name[0]}-bt709.mov", x, 8)[0], level, delta=name == "c.mov")
        self.ffmpeg(f"{GREY},format=rgba -frames:v 1 opaque.png")
        self.assertNotIn("composited", self.tool("conform opaque.png"))


class Geometry(MediaTest):
    def test_all_eight_orientations(self):
        one = 1 << 16
        turns = {(-1, 0, 0, -1): "hflip,vflip", (0, 1, -1, 0): "transpose=clock", (0, -1, 1, 0): "transpose=cclock", (-1, 0, 0, 1): "hflip",
                 (1, 0, 0, -1): "vflip", (0, 1, 1, 0): "transpose=cclock_flip", (0, -1, -1, 0): "transpose=clock_flip", (1, 0, 0, 1): "null"}
        for coding in ["libx264 -pix_fmt yuv420p", "libx264 -pix_fmt yuv420p10le", "png -pix_fmt rgb24"]:
            self.ffmpeg(f"-f lavfi -i testsrc2=s=150x70:d=0.08,setsar=4/3 -c:v {coding} a.mov")
            for (a, b, c, d), filters in turns.items():
                with self.subTest(coding=coding, filters=filters):
                    self.store("b.mov", self.load("a.mov"))
                    self.patch_box("b.mov", b"tkhd", 40, ">5i", a * one, b * one, 0, c * one, d * one)
                    read = self.read("b.mov")
                    self.assertEqual(read.per_frame("md5"), self.frame_md5s("a.mov", "-vf " + filters))
                    self.assertEqual(read.caps("pixel-aspect-ratio"), ["3/4" if b else "4/3"])

    def test_4_2_2_on_its_side_and_fields_upside_down(self):
        self.ffmpeg(f"-f lavfi -i color=s=48x32:d=0.04,format=yuv422p10le,geq=lum=64+8*X:cb=256+8*X:cr=512 -c:v v210 -field_order tb {BT709} a.mov")
        self.patch_box("a.mov", b"tkhd", 40, ">5i", -1 << 16, 0, 0, 0, -1 << 16)
        self.assertEqual(self.read("a.mov").caps("field-order"), ["bottom-field-first"])
        self.patch_box("a.mov", b"fiel", 0, ">2B", 1, 0)
        self.patch_box("a.mov", b"tkhd", 40, ">5i", 0, 1 << 16, 0, -1 << 16, 0)
        self.tool("conform a.mov")
        # Row 11 was column 11, midway between chroma samples 5 and 6.
        self.assertEqual(self.pixel("out/a-bt709.mov", 16, 11), (152, 300, 512))

    def test_the_clean_aperture_is_cut_out_unless_it_is_bt601s(self):
        for size, aperture, crop, order in [
            ("96x64", (80, 1, 40, 1, 0, 1, 0, 1), "80:40:8:12", "top"),
            ("96x64", (160, 2, 40, 1, -4, 1, 3, 1), "80:40:4:15", "bottom"),
            ("96x64", (200, 1, 40, 1, 0, 1, 0, 1), "96:64:0:0", "top"),
            ("96x64", (80, 0, 40, 0, 9, 0, 1 << 30, 0), "96:64:0:0", "top"),
            ("720x576", (704, 1, 576, 1, 0, 1, 0, 1), "720:576:0:0", "top"),
            ("720x486", (704, 1, 480, 1, 0, 1, 0, 1), "720:486:0:0", "top"),
            ("720x576", (720, 1, 432, 1, 0, 1, 0, 1), "720:432:0:72", "top"),
        ]:
            with self.subTest(size=size, aperture=aperture):
                self.ffmpeg(f"-f lavfi -i testsrc2=s={size}:d=0.04 -c:v v210 -field_order tb a.mov")
                wanted = self.frame_md5s("a.mov", f"-vf crop={crop}:exact=1")
                self.patch_box("a.mov", b"clap", 0, ">8i", *aperture)
                read = self.read("a.mov")
                self.assertEqual((read.per_frame("md5"), read.caps("field-order")), (wanted, [order + "-field-first"]))

    def test_mxfs_display_rectangle(self):
        self.ffmpeg("-f lavfi -i testsrc2=s=192x128:d=0.12 -c:v mpeg2video -aspect 16:9 a.mxf")
        data = self.load("a.mxf")
        for tag, value in [(b"\x32\x08", 90), (b"\x32\x09", 160), (b"\x32\x0a", 8), (b"\x32\x0b", 16)]:
            struct.pack_into(">I", data, data.index(tag + b"\0\4") + 4, value)
        self.store("b.mxf", data)
        read = self.read("b.mxf")
        self.assertEqual(read.per_frame("md5"), self.frame_md5s("a.mxf", "-vf crop=160:90:8:16"))
        self.assertEqual(read.caps("pixel-aspect-ratio"), ["1/1"])

    def test_the_vbi_rows_of_imx_are_cut_in_any_container(self):
        for height, rate, crop, pixel in [(608, "25", "576:0:32", "16/11"), (512, "30000/1001", "486:0:26", "40/33")]:
            coding = "-c:v mpeg2video -pix_fmt yuv422p -g 1 -flags +ildct -top 1 -aspect 16:9"
            for kind in ["mxf", "mov", "ts"]:
                with self.subTest(height=height, kind=kind):
                    self.ffmpeg(f"-f lavfi -i testsrc2=s=720x{height}:r={rate}:d=0.1 {coding} a.{kind}")
                    read = self.read(f"a.{kind}")
                    self.assertEqual(read.per_frame("md5"), self.frame_md5s(f"a.{kind}", f"-vf crop=720:{crop}"))
                    self.assertEqual(read.caps("pixel-aspect-ratio", "field-order"), [pixel, "top-field-first"])

    def test_movies_that_qtmux_wrote_read_as_they_were_made(self):
        for system in ["576i50", "486i59.94", "483p59.94", "1080i50"]:
            with self.subTest(system):
                source = f"itutestsrc system={system} pattern=probe num-buffers=2 timecode-start=10:00:00:00"
                self.launch(f"{source} ! video/x-raw,format=v210 ! qtmux ! filesink location=a.mov")
                self.launch(f"itufilesrc location=a.mov ! itusystem system={system} ! fakesink")
                self.assertIn("PASS. The signal is probe, and is bit-exact.", self.tool("verify a.mov"))
                self.assertEqual(self.read("a.mov").per_frame("timecode")[1].replace(";", ":"), "10:00:00:01")


if __name__ == "__main__":
    main()
