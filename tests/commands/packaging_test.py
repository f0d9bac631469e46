"""Builds the project from a clone of the last commit, as other people would. Each test takes minutes."""

import os
import shutil

from harness import ROOT, InFolder, main


class Packaging(InFolder):
    patience = 1800

    def setUp(self):
        super().setUp()
        self.environment = {**os.environ, "GST_PLUGIN_PATH": "", "GST_REGISTRY": str(self.folder / "registry.bin")}

    def test_the_debian_package_works_once_the_checkout_is_gone(self):
        self.call("git", "clone", ROOT, "checkout")
        self.call("checkout/scripts/make-deb", self.folder)
        shutil.rmtree(self.folder / "checkout")
        package = next(self.folder.glob("gst-itu_*.deb"))
        self.assertIn(b"libgstreamer1.0-0", self.call("dpkg-deb", "--field", package, "Depends").stdout)
        self.call("dpkg-deb", "--extract", package, "root")
        self.environment["GST_PLUGIN_PATH"] = str(next(self.folder.glob("root/usr/lib/*/gstreamer-1.0")))
        self.assertIn(b"17 elements", self.call("gst-inspect-1.0", "itu").stdout)
        self.make_clip("a.mp4", "-c:v", "mpeg4")
        self.call("root/usr/bin/gst-itu", "conform", "--system", "720p50", "a.mp4")
        self.assertEqual(self.probe("out/a-720p50.mov", "width,r_frame_rate"), "1280,50/1")

    def test_it_is_a_subproject_from_a_git_url(self):
        (self.folder / "subprojects").mkdir()
        (self.folder / "subprojects/gst-itu.wrap").write_text(
            f"[wrap-git]\nurl = {ROOT.as_uri()}\nrevision = HEAD\n[provide]\ndependency_names = gstreamer-itu-1.0\n"
        )
        (self.folder / "meson.build").write_text(
            "project('playout', 'c')\nexecutable('playout', 'playout.c', dependencies: dependency('gstreamer-itu-1.0'))\n"
        )
        shutil.copy(ROOT / "tests/examples/playout.c", self.folder)
        self.call("meson", "setup", "--wrap-mode=forcefallback", "--buildtype=plain", "--unity=subprojects", "build")
        self.call("ninja", "-C", "build", "playout")
        self.assertIn(b"On air: 576i50", self.call("build/playout").stdout)


if __name__ == "__main__":
    main()
