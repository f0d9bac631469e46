"""Tests the installed files: the plugin, the command, the library, the typelib and the examples."""

import os
import shlex
import shutil

from harness import PRELOADED, ROOT, TOOLS, InFolder, main

EXAMPLES = ROOT / "tests/examples"
FROM_PYTHON = """
import gi
gi.require_version("GstItu", "1.0")
from gi.repository import Gst, GstItu, GstVideo
Gst.init(None)
system = GstItu.system_find("1080psf25")
GstItu.system_find("1080psf25").total_samples = 5
caps = system.to_caps(GstItu.Shape.WIDE)
print(system.total_samples, system.frame_time(25), GstItu.system_from_caps(caps)[0].nick)
infos = [
    GstVideo.VideoInfo.new_from_caps(Gst.Caps.from_string("video/x-raw,width=4,height=1,format=" + form))
    for form in ("RGBx,colorimetry=sRGB", "AYUV,colorimetry=bt709")
]
red = Gst.Buffer.new_wrapped(bytes([255, 0, 0, 0] * 4))
print(list(GstItu.Converter.new(*infos, None).convert_buffer(red).extract_dup(1, 3)))
"""


class Installed(InFolder):
    def setUp(self):
        super().setUp()
        self.call("meson", "install", "-C", TOOLS.parent, "--no-rebuild", "--destdir", self.folder / "root")
        package = next(self.folder.glob("root/**/gstreamer-itu-1.0.pc"))
        self.command = next(self.folder.glob("root/**/bin/gst-itu"))
        self.libdir, self.prefix = package.parent.parent, self.command.parent.parent
        package.write_text(f"prefix={self.prefix}\n" + package.read_text().split("\n", 1)[1])
        others = os.environ.get("PKG_CONFIG_PATH", "")
        self.environment = {
            **os.environ,
            "PKG_CONFIG_PATH": f"{package.parent}:{others}",
            "GST_PLUGIN_PATH": "",
            "GST_REGISTRY": str(self.folder / "registry.bin"),
        }
        # A copy of the registry saves a scan of every stock plugin.
        if os.path.exists(os.environ["GST_REGISTRY"]):
            shutil.copy(os.environ["GST_REGISTRY"], self.environment["GST_REGISTRY"])

    def pkg_config(self, *arguments):
        return shlex.split(self.call("pkg-config", *arguments).stdout.decode())

    def compile(self, compiler, source, *libraries):
        flags = self.pkg_config("--cflags", "gstreamer-itu-1.0") + shlex.split(os.environ["ITU_LINK_FLAGS"])
        self.call(compiler, "-Wall", "-Werror", EXAMPLES / source, *flags, *libraries, "-o", "example")

    def test_the_plugin_and_the_command_work_where_they_are(self):
        self.assertIn(b"1080psf25", self.call(self.command, "systems").stdout)
        self.assertTrue((self.prefix / "share/man/man1/gst-itu.1").exists())
        self.environment.update(GST_PLUGIN_PATH=str(self.libdir / "gstreamer-1.0"))
        output = self.call("gst-inspect-1.0", "itu").stdout.decode()
        self.assertTrue("24 elements" in output and str(self.libdir) in output, output)

    def test_the_c_example_changes_its_system(self):
        self.compile("cc", "playout.c", *self.pkg_config("--libs", "gstreamer-itu-1.0"), f"-Wl,-rpath,{self.libdir}")
        output = self.call("./example").stdout.decode()
        self.assertRegex(output, r"(?s)On air: 576p50.*576p50: 0.00%.*On air: 576i50, 625 lines.*576i50: 0.00%")

    def test_the_c_example_builds_against_the_build_folder(self):
        others = os.environ.get("PKG_CONFIG_PATH", "")
        self.environment.update(PKG_CONFIG_PATH=f"{TOOLS.parent / 'meson-uninstalled'}:{others}")
        self.compile("cc", "playout.c", *self.pkg_config("--libs", "gstreamer-itu-1.0"))

    def test_the_static_example_needs_none_of_our_files(self):
        needed = self.pkg_config("--print-requires", "--print-requires-private", "gstreamer-itu-1.0")
        self.compile("c++", "static_link.cpp", self.libdir / "libgstitu-1.0.a", *self.pkg_config("--libs", *needed))
        shutil.rmtree(self.folder / "root")
        self.assertIn(b"is bit-exact", self.call("./example").stdout)

    def test_python_calls_the_library(self):
        if not os.environ["ITU_GI_PYTHON"]:
            self.skipTest("this build has no typelib")
        self.environment.update(GI_TYPELIB_PATH=str(self.libdir / "girepository-1.0"), LD_LIBRARY_PATH=str(self.libdir))
        # Python does not free all its memory at exit, so leaks are not checked.
        python = [*PRELOADED, "env", "ASAN_OPTIONS=detect_leaks=0", os.environ["ITU_GI_PYTHON"]]
        self.assertEqual(self.call(*python, "-c", FROM_PYTHON).stdout, b"2640 1000000000 1080psf25\n[63, 102, 240]\n")
        for level, status, ending in [(128, 0, b"pass: 0 frames failed\n"), (254, 1, b"fail: 2 frames failed\n")]:
            self.make_clip(f"{level}.mkv", "-c:v", "ffv1", source=f"color=s=64x48:d=0.08,format=yuv420p,lutyuv=y={level}")
            result = self.call(*python, EXAMPLES / "level_check.py", f"{level}.mkv", check=False)
            self.assertTrue(result.returncode == status and result.stdout.endswith(ending), result)


if __name__ == "__main__":
    main()
