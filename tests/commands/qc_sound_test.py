"""Tests the checks of sound in gst-itu qc, and its readings of EBU Tech 3341's signals."""

from harness import main
from qc_clips import IS_SLOW, QcTest, moving

PCM = "-c:a pcm_s24le"
ONLY_FAULTS = ["--set=loudness.severity=off"]


def tone(level, seconds, frequency=1000):
    return f"sine={frequency}:r=48000:d={seconds},volume={level + 18.0618}dB:precision=double"


def stereo(*parts):
    """Each part is a level in dBFS, or None for silence, and a length in seconds."""
    chains = "".join(f"{tone(-200 if level is None else level, seconds)}[{n}a];" for n, (level, seconds) in enumerate(parts) if seconds)
    labels = [f"[{n}a]" for n, (_, seconds) in enumerate(parts) if seconds]
    return f"{chains}{''.join(labels)}concat={len(labels)}:0:1,pan=stereo|c0=c0|c1=c0"


def formula(*channels, seconds=4):
    return f"aevalsrc='{'|'.join(channels)}':s=48000:d={seconds}"


SINE = "0.0708*sin(2*PI*1000*t)"  # In two channels, this is -23 LUFS.


class Sound(QcTest):
    def assert_readings(self, cases):
        names = [self.make(f"{n}.wav", graph, "-c:a pcm_f32le") for n, (graph, *_) in enumerate(cases)]
        files = self.qc(*names)
        for name, (graph, reading, low, high) in zip(names, cases):
            self.assertTrue(low <= files[name]["loudness"][reading] <= high, (graph, files[name]["loudness"]))
        return [files[name] for name in names]

    def test_tech_3341_loudness(self):
        near = lambda graph, reading, level: (graph, reading, level - 0.1, level + 0.1)
        case_3 = [(-36, 10), (-23, 60), (-36, 10)]
        surround = f"{tone(0, 20)},pan=5.0|FL=0.03981*c0|FR=0.03981*c0|FC=0.0631*c0|BL=0.03162*c0|BR=0.03162*c0"
        cases = [near(stereo((level, 20)), reading, level) for level in (-23, -33) for reading in ("integrated", "max-short-term", "max-momentary")[: 3 if IS_SLOW else 1]]
        cases += [near(graph, "integrated", -23) for graph in (stereo(*case_3), stereo((-72, 10), *case_3, (-72, 10)), stereo((-26, 20), (-20, 20.1), (-26, 20)), surround)]
        # Cases 9 and 12 are steady, 10 and 13 move one burst, and 11 and 14 raise it in steps.
        cases += [near(stereo(*[(-20, 0.18), (-30, 0.22)] * 25), "max-momentary", -23), near(stereo(*[(-20, 1.34), (-30, 1.66)] * 5), "max-short-term", -23)]
        steady = len(cases) - 1
        for i in range(20) if IS_SLOW else [3]:
            for level in (-23, -38 + i):
                cases += [near(stereo((None, 0.15 * i), (level, 3), (None, 1)), "max-short-term", level), near(stereo((None, 0.02 * i), (level, 0.4), (None, 1)), "max-momentary", level)]
        graph = self.assert_readings(cases)[steady]["loudness-graph"]
        self.assertEqual({level for time, level in graph if time >= 3}, {-23})

    def test_tech_3341_true_peak(self):
        def case(amplitude, divisor, degrees, level):
            sine = f"{amplitude}*sin(2*PI*n/{divisor}+{degrees}*PI/180)"
            return formula(sine, sine, seconds=1) + ",afade=in:d=0.01,afade=out:st=0.99:d=0.01", "true-peak", level - 0.4, level + 0.2

        self.assert_readings([case(0.5, 4, 0, -6), case(0.5, 4, 45, -6), case(0.5, 6, 60, -6), case(0.5, 8, 67.5, -6), case(1.41, 4, 45, 3)])

    def test_loudness_on_both_sides_of_its_tolerance(self):
        names = [self.make(f"{n}.wav", stereo((level, 1)), PCM) for n, level in enumerate([-22.6, -22.3, -23.7, -25.9, -26.2])]
        for options, verdicts in [([], "pass fail fail fail fail"), (["--loudness=a85"], "pass pass pass pass fail")]:
            files = self.qc(*names, *options, status=1)
            self.assertEqual([files[name]["verdict"] for name in names], verdicts.split())
        self.assertAlmostEqual(files["4.wav"]["findings"][0]["size"], -26.2, delta=0.05)

    def test_each_fault_is_found_to_the_frame_and_not_within_its_threshold(self):
        during = lambda first, end, inside: f"if(gte(t,{first})*lt(t,{end}),{inside},{SINE})"
        loud = lambda amplitude: during(1, 1.2, f"clip({amplitude}*sin(2*PI*1000*t),-1,1)")
        cases = {
            "silence": (formula(*[during(1, 3, 0)] * 2), [("silence", 25, 74)]),
            "pause": (formula(*[during(1, 2.96, 0)] * 2), []),
            "dead": (formula(SINE, during(1, 3.2, 0)), [("silence", 25, 79)]),
            "phase": (formula(SINE, during(1, 3, "-" + SINE)), [("phase", 25, 74)]),
            "wide": (formula(SINE, SINE.replace("*t", "*t+2")), []),
            "peak": (formula(SINE, loud(0.91)), [("true-peak", 25, 29)]),
            "under": (formula(SINE, loud(0.87)), []),
            "clipped": (formula(SINE, loud(1.2)), [("clipping", 25, 29), ("true-peak", 25, 29)]),
        }
        files = self.qc(*(self.make(name + ".wav", graph, PCM) for name, (graph, _) in cases.items()), *ONLY_FAULTS)
        for name, (_, expected) in cases.items():
            with self.subTest(name):
                self.assert_findings(files[name + ".wav"], expected)
        self.assertIn("Channel 2 is dead", files["dead.wav"]["findings"][0]["message"])

    def test_mono_tracks_are_paired_and_spare_ones_may_be_silent(self):
        def tracks(name, *channels, seconds=2.4):
            return self.make(name, ";".join([moving(2.4, size="64x64"), *(formula(one, seconds=seconds) for one in channels)]), PCM)

        names = tracks("good", SINE, SINE, SINE, "0", "0", "0"), tracks("opposed", SINE, "-" + SINE), tracks("dead", SINE, "0"), tracks("short", SINE, SINE, seconds=2)
        good, opposed, dead, short = self.qc(*names).values()
        self.assert_findings(good, [])
        self.assertAlmostEqual(good["loudness"]["integrated"], -23, delta=0.05)
        self.assert_findings(opposed, [("phase", 0, 59)])
        self.assert_findings(dead, [("silence", 0, 59), ("loudness", 0, 59)])
        self.assertEqual(dead["findings"][1]["cure"], "gst-itu conform --loudness r128 'dead.mkv'")
        late = self.make("late", f"{moving(3, size='64x64')};{formula(SINE, SINE, seconds=1)},asetpts=PTS+2/TB", PCM)
        self.assert_findings(self.qc(late)[late], [("silence", 0, 49)])
        self.assert_findings(short, [("timing", 50, 59)])


if __name__ == "__main__":
    main()
