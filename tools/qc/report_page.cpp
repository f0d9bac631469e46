// Every text in a report may come from a file or from another machine, so each is escaped here.
#include "qc/report_page.hpp"

#include <glib.h>

#include <cmath>
#include <span>

#include "common/console.hpp"
#include "qc/page_assets.hpp"

namespace tool {
namespace {

// The timeline and the open list show at most so many findings of a file.
constexpr std::size_t kFindingsInView = 100;
// Mail servers commonly refuse more than 20 MB, and the worst files get their pictures first.
constexpr std::size_t kPictureBudget = 10'000'000;

std::string escaped(const std::string& plain) {
  return itu::take_string(g_markup_escape_text(valid_text(plain).c_str(), -1));
}

// A verdict has a sign and a word, so that it does not depend on colour.
std::string badge(Verdict verdict) {
  constexpr std::array kLabels{"&#10003; Pass", "! Warning", "&#10007; Fail", "? Error"};
  return itu::formatted(R"(<span class="verdict {}">{}</span>)", name_of(verdict),
                        kLabels.at(static_cast<std::size_t>(verdict)));
}

std::string length_text(double seconds) {
  constexpr double kLongest = 1e9;
  if (seconds < 60) return itu::formatted("{:.1f} s", seconds);
  const long whole = std::lround(std::min(seconds, kLongest));
  return itu::formatted("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

std::string times_text(const ReportedPassage& passage) {
  return itu::formatted(R"(<span class="time">{}</span> to <span class="time">{}</span>)",
                        escaped(passage.start_timecode), escaped(passage.end_timecode));
}

class PageWriter {
 public:
  explicit PageWriter(std::ostream& out) : out_{out} {}

  void write(const QcReport& report) {
    std::vector<const FileReport*> files;
    files.reserve(report.files.size());
    for (const FileReport& file : report.files) files.push_back(&file);
    std::ranges::stable_sort(files, std::greater{}, [](const FileReport* file) {
      return std::tuple{file->verdict,
                        std::ranges::count_if(file->findings, &ReportedFinding::is_failure),
                        file->findings.size()};
    });
    put(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>QC report</title><style>{}</style></head><body><main><h1 id="top">QC report</h1><p>{}</p>
<div id="controls" hidden><label>Find <input id="search" type="search"></label>
<label>Verdict <select id="verdict"><option value="">All</option><option value="error">Error</option><option value="fail">Fail</option>
<option value="warn">Warning</option><option value="pass">Pass</option></select></label><output id="shown"></output></div>
<table><thead><tr><th aria-sort="ascending"><button>Verdict</button></th><th><button>File</button></th><th><button>Findings</button></th>
<th class="wide"><button>System</button></th><th class="wide"><button>Length</button></th></tr></thead><tbody>
)",
        kPageStyle, report.summary());
    for (number_ = 0; number_ < files.size(); ++number_) write_row(*files[number_]);
    put("</tbody></table>\n");
    for (number_ = 0; number_ < files.size(); ++number_) write_section(*files[number_]);
    put(R"(<p class="note">Made by gst-itu qc. Its check for flashes is no certificate.</p></main><script>{}</script></body></html>)"
        "\n",
        kPageScript);
  }

 private:
  template <class... Arguments>
  void put(fmt::format_string<const Arguments&...> pattern, const Arguments&... arguments) {
    out_ << itu::formatted(pattern, arguments...);
  }

  void write_row(const FileReport& file) {
    put(R"(<tr data-verdict="{}" data-section="file-{}"><td data-key="{}">{}</td><td><a href="#file-{}"><bdi>{}</bdi></a></td>)"
        R"(<td data-key="{}">{}</td><td class="wide time">{}</td><td class="wide time" data-key="{}">{}</td></tr>)"
        "\n",
        name_of(file.verdict), number_, number_, badge(file.verdict), number_, escaped(file.file),
        file.findings.size(), escaped(file.summary()),
        file.system.empty() ? "None" : escaped(file.system), file.duration,
        file.duration > 0 ? length_text(file.duration) : "");
  }

  void write_section(const FileReport& file) {
    has_pictures_ = picture_bytes_ < kPictureBudget;
    put(R"(<section id="file-{}"><div class="overview"><h2>{} <bdi>{}</bdi></h2>)", number_,
        badge(file.verdict), escaped(file.file));
    if (!file.error.empty()) put("<p>{}</p>", escaped(file.error));
    write_facts(file);
    const std::vector<const ReportedFinding*> findings = in_order_of_view(file);
    const std::span in_view = std::span{findings}.first(std::min(findings.size(), kFindingsInView));
    if (file.duration > 0) write_timeline(file, in_view);
    put("</div>");
    write_findings(in_view, 0);
    if (findings.size() > in_view.size()) {
      put("<details><summary>{} more</summary>",
          count_text(std::ssize(findings) - std::ssize(in_view), "finding"));
      write_findings(std::span{findings}.subspan(in_view.size()), in_view.size());
      put("</details>");
    }
    put(R"(<p class="back"><a href="#top">Back to the table</a></p></section>)"
        "\n");
  }

  // One kind of finding must not push the others out of view, so each check takes its turn.
  static std::vector<const ReportedFinding*> in_order_of_view(const FileReport& file) {
    std::map<std::string, int> turns;
    std::multimap<std::pair<int, bool>, const ReportedFinding*> by_turn;
    for (const ReportedFinding& finding : file.findings)
      by_turn.emplace(std::pair{turns[finding.check]++, !finding.is_failure()}, &finding);
    std::vector<const ReportedFinding*> all;
    all.reserve(by_turn.size());
    for (const auto& [turn, finding] : by_turn) all.push_back(finding);
    const auto rest =
        all.begin() + static_cast<std::ptrdiff_t>(std::min(all.size(), kFindingsInView));
    std::sort(all.begin(), rest);
    std::sort(rest, all.end());
    return all;
  }

  void write_facts(const FileReport& file) {
    const auto fact = [&](const char* name, const std::string& markup) {
      if (!markup.empty()) put("<dt>{}</dt><dd>{}</dd>", name, markup);
    };
    put("<dl>");
    fact("File",
         file.container.empty() ? "" : escaped(file.container) + ", " + length_text(file.duration));
    fact("Video", escaped(file.system.empty() ? file.video : file.system + ", " + file.video));
    std::vector<std::string> parts;
    for (auto track = file.sound.begin(); track != file.sound.end();) {
      const auto end = std::find_if(track, file.sound.end(),
                                    [&](const std::string& one) { return one != *track; });
      parts.push_back(
          itu::formatted("{} of {}", count_text(end - track, "track"), escaped(*track)));
      track = end;
    }
    fact("Sound", parts.empty() && !file.container.empty() ? "None" : itu::joined(parts, "; "));
    parts.clear();
    for (const auto& [name, label, unit] : {std::tuple{"integrated", "", "LUFS"},
                                            {"range", "range ", "LU"},
                                            {"true-peak", "true peak ", "dBTP"}}) {
      if (file.loudness.contains(name))
        parts.push_back(itu::formatted("{}{:.1f} {}", label, file.loudness.at(name), unit));
    }
    fact("Loudness", file.loudness.contains("integrated") ? itu::joined(parts, ", ") : "");
    parts.clear();
    for (const ReportedLineup& part : file.lineup)
      parts.push_back(itu::formatted("{} {} from {}", escaped(part.part), escaped(part.note),
                                     times_text(part)));
    fact("Line-up", itu::joined(parts, "; "));
    fact("Notes", escaped(itu::joined(file.notes, " ")));
    put("</dl>");
  }

  void write_picture(const std::string& picture, const std::string& description) {
    if (picture.empty() || !has_pictures_) return;
    picture_bytes_ += picture.size();
    put(R"(<img alt="{}" src="data:image/jpeg;base64,{}">)", description, escaped(picture));
  }

  void write_timeline(const FileReport& file, std::span<const ReportedFinding* const> findings) {
    const auto position = [&](const ReportedPassage& passage) {
      const double left = std::clamp(100 * passage.start / file.duration, 0.0, 99.5);
      return itu::formatted(
          "left:{:.2f}%;width:{:.2f}%", left,
          std::clamp(100 * (passage.end - passage.start) / file.duration, 0.0, 100 - left));
    };
    put(R"(<div class="strip">)");
    for (const Thumbnail& thumbnail : file.thumbnails)
      write_picture(thumbnail.picture, "The frame at " + length_text(thumbnail.time));
    put(R"(</div><div class="marks">)");
    for (const ReportedLineup& part : file.lineup)
      put(R"(<span class="error" style="{}">{}</span>)", position(part), escaped(part.part));
    // The short marks come last, so that the long ones do not hide them.
    std::multimap<double, std::size_t, std::greater<>> by_length;
    for (std::size_t i = 0; i < findings.size(); ++i)
      by_length.emplace(findings[i]->end - findings[i]->start, i);
    for (const auto& [length, i] : by_length)
      put(R"(<a class="{}" tabindex="-1" href="#finding-{}-{}" style="{}" title="{}">{}</a>)",
          findings[i]->is_failure() ? "fail" : "warn", number_, i, position(*findings[i]),
          escaped(findings[i]->message), escaped(findings[i]->check));
    put(R"(</div><div class="axis"><span>0</span><span>Failures above, warnings below</span><span>{}</span></div>)",
        length_text(file.duration));
    if (!has_pictures_)
      return put(
          R"(<p class="note">Pictures and graphs are left out, to keep this page small enough to mail.</p>)");
    write_graph(file.level_graph, file.duration, {-10, 110}, {0, 100},
                "Picture level: the mean, and the darkest to the brightest area. The dashed lines "
                "are black and white.");
    const double target = file.loudness.contains("target") ? file.loudness.at("target") : -23;
    write_graph(
        file.loudness_graph, file.duration, {-60, 0}, {target},
        itu::formatted(
            "Short-term loudness, from -60 to 0 LUFS. The dashed line is the target of {:g}.",
            target));
  }

  void write_graph(const Graph& graph, double duration, std::pair<double, double> scale,
                   std::initializer_list<double> marks, const std::string& caption) {
    if (graph.empty()) return;
    const auto height_of = [&](double value) {
      return 100 * std::clamp((scale.second - value) / (scale.second - scale.first), 0.0, 1.0);
    };
    const auto points = [&](std::size_t column, bool is_backward) {
      std::string text;
      for (std::size_t i = 0; i < graph.size(); ++i) {
        const std::vector<double>& point = graph[is_backward ? graph.size() - 1 - i : i];
        if (column < point.size())
          text += itu::formatted("{:.0f},{:.0f} ", 1000 * point[0] / duration,
                                 height_of(point[column]));
      }
      picture_bytes_ += text.size();
      return text;
    };
    put(R"(<figure><figcaption>{}</figcaption><svg role="img" aria-label="Graph" viewBox="0 0 1000 100" preserveAspectRatio="none">)"
        R"(<polygon points="{}{}"/>)",
        caption, points(2, false), points(3, true));
    for (const double mark : marks)
      put(R"(<line x2="1000" y1="{0:.1f}" y2="{0:.1f}"/>)", height_of(mark));
    put(R"(<polyline points="{}"/></svg></figure>)", points(1, false));
  }

  void write_findings(std::span<const ReportedFinding* const> findings, std::size_t index) {
    put("<ol>");
    for (const ReportedFinding* finding : findings) {
      put(R"(<li id="finding-{}-{}">)", number_, index++);
      write_picture(finding->picture, "The frame at " + escaped(finding->start_timecode));
      put("<div>{} <b>{}</b> {}<br>{}",
          badge(finding->is_failure() ? Verdict::fail : Verdict::warn), escaped(finding->check),
          times_text(*finding), escaped(finding->message));
      if (!finding->cure.empty()) put("<br>Cure: <code>{}</code>", escaped(finding->cure));
      put("</div></li>\n");
    }
    put("</ol>");
  }

  std::ostream& out_;
  std::size_t number_ = 0;  // This is the place of the current file, from the worst.
  std::size_t picture_bytes_ = 0;
  bool has_pictures_ = true;
};

}  // namespace

void write_page(const QcReport& report, std::ostream& out) { PageWriter{out}.write(report); }

}  // namespace tool
