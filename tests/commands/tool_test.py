"""Tests the generate, verify and systems commands of gst-itu, its options, and interrupts."""

import math
import os
import pty
import signal
import subprocess
import time

from harness import ROOT, TOOL, InFolder, main


class Tool(InFolder):
    def test_a_generated_probe_verifies_whatever_its_name(self):
        name = "a b ! 'é\" $(c).mov"
        self.call(TOOL, "generate", "--system", "576i50", "--pattern", "probe", "--seconds", "0.2", name)
        self.assertEqual(self.probe("file:" + name, "codec_name,height,nb_read_frames"), "v210,576,5")
        output = self.call(TOOL, "verify", "--report", "ré port.json", name).stdout.decode()
        self.assertIn("PASS. The signal is probe, and is bit-exact.", output)
        self.assertIn('"verdict": "pass"', (self.folder / "ré port.json").read_text())

        self.call("ffmpeg", "-i", "file:" + name, "-vf", "limiter=64:940", "-c:v", "ffv1", "clipped.mkv")
        self.make_clip("plain.mkv", "-c:v", "ffv1", source="color=gray:d=0.1")
        for other, words in [("clipped.mkv", "Fault: clipped."), ("plain.mkv", "NO SIGNAL")]:
            self.assertIn(words, self.tool("verify " + other, 1))

    def test_the_tone_has_its_level_and_frequency(self):
        for level in [-18, -20]:
            options = ["--system", "483p59.94", "--seconds", "0.1", "--text", "Régie ! 2", "--timecode", "10:00:00;00"]
            self.call(TOOL, "generate", *options, "--tone", str(level), "tone.mov")
            sound = self.call("ffmpeg", "-i", "tone.mov", "-f", "f32le", "-").stdout
            left = memoryview(sound).cast("f")[::2]
            # The sound lasts as long as the six frames.
            self.assertEqual(len(left), round(6 * 48000 * 1001 / 60000))
            self.assertAlmostEqual(20 * math.log10(max(left)), level, delta=0.001)
            self.assertEqual(sum(a <= 1e-4 < b for a, b in zip(left, left[1:4800])), 100)

    def test_mistakes_get_one_line_and_leave_nothing(self):
        for words, cause in [
            ("conform --system 1080i51", "no system '1080i51'"),
            ("conform --no-such-option", "no option '--no-such-option'"),
            ("conform -o", "needs a value"),
            ("conform -x", "no option '-x'"),
            ("conform --no-sound=false", "--no-sound takes no value"),  # GOptionContext would drop the sound.
            ("check", "Give one file"),
            ("check --limits strict a.mov", "needs r103|nominal"),
            ("generate a.mp4", ".mov"),
            ("generate --seconds nan a.mov", "--seconds"),
            ("generate --pattern barz a.mov", "bars75"),
            ("generate --timecode 25:00:00:00 a.mov", "no timecode"),
            ("generate --tone -12 a.mov", "-18|-20"),
            ("generate --aspect 4:3 a.mov", "always 16:9"),
            ("generate --set system=576p50 a.mov", "other options"),
            ("generate --set num-buffers=-1 a.mov", "no setting"),
            ("generate --set edges a.mov", "NAME=VALUE"),
            ("generate --set edge=hard a.mov", "edges"),
            ("generate --set burn-timecode=maybe a.mov", "true or false"),
            ("verify --report r.txt /bin/sh", ".json or .csv"),
            ("systems a.mov", "no file"),
        ]:
            with self.subTest(words=words):
                result = self.call(TOOL, *words.split(), check=False)
                self.assertEqual((result.returncode, len(result.stderr.splitlines())), (2, 1), result)
                self.assertIn(cause, result.stderr.decode())
                self.assertEqual(list(self.folder.iterdir()), [])
        self.assertEqual(self.call(TOOL, "convert", check=False).returncode, 2)

    def test_options_follow_the_gnu_conventions(self):
        self.make_clip("a.mkv", "-c:v", "ffv1", source="color=gray:s=64x48:d=0.04")
        # GOptionContext rejects the first two forms.
        for words, folder in [("-oA a.mkv", "A"), ("--out B a.mkv", "B"), ("a.mkv --output=C", "C"), ("-o X -o D -- a.mkv", "D")]:
            self.assertIn(f"Wrote: {folder}/a-levels.json", self.tool("check " + words))

    def test_arguments_need_not_be_in_the_encoding_of_the_locale(self):
        self.environment = {**os.environ, "LC_ALL": "C"}
        self.call(TOOL, "generate", "--system", "576i50", "--seconds", "0.04", "--text", "Régie", "--", b"-\xff.mov")
        self.call(TOOL, "conform", "-o", b"\xfe", "--", b"-\xff.mov")
        self.assertTrue((self.folder / os.fsdecode(b"\xfe/-\xff-bt709.mov")).exists())

    def test_help_and_the_list_of_systems(self):
        self.assertIn(b"generate", self.call(TOOL, "--help").stdout)
        self.assertRegex(self.call(TOOL, "systems").stdout, rb"1080psf24 +1920x1080 +24/1 +PsF +2750x1125")
        for script in ["run", "check"]:
            self.assertIn(b"--output", self.call(ROOT / "scripts" / script, "--help").stdout)

    def test_an_interrupt_leaves_no_file_and_a_terminal_has_progress(self):
        reader, terminal = pty.openpty()
        self.addCleanup(os.close, reader)
        command = [TOOL, "generate", "--system", "576i50", "--seconds", "600", "long.mov"]
        with subprocess.Popen(command, cwd=self.folder, stdout=terminal, stderr=terminal) as run:
            os.close(terminal)
            shown, start = b"", time.monotonic()
            while b"Generating" not in shown and time.monotonic() - start < self.patience:
                shown += os.read(reader, 1000)
            run.send_signal(signal.SIGINT)
        self.assertEqual((run.returncode, list(self.folder.iterdir())), (130, []))
        self.assertIn(b"\r", shown)


if __name__ == "__main__":
    main()
