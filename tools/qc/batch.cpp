#include "qc/batch.hpp"

#include <deque>
#include <future>

#include "common/console.hpp"
#include "elements/settings/enums.hpp"
#include "engine/base/error.hpp"
#include "qc/check_file.hpp"

namespace tool {
namespace {

class Batch {
 public:
  Batch(const QcRequest& request, const std::vector<MediaFile>& files, const char* release,
        ReportFolder& folder)
      : request_{request},
        options_{itu::formatted("{} {} {} {} {} {}", release, request.rules.text(),
                                request.system != nullptr ? request.system->nick : "",
                                request.profile != nullptr ? request.profile->nick : "",
                                request.states_aspect ? nick_of(request.variant.aspect) : "",
                                nick_of(request.variant.dynamic_range))},
        folder_{folder} {
    for (const MediaFile& file : files) jobs_.emplace_back(file);
  }

  void run(QcReport& report) {
    for (Job& job : jobs_) take_earlier_result(job);
    // Each file's decoder has threads too, so more files at once would only take more memory.
    constexpr unsigned kMostFilesAtOnce = 16;
    std::vector<std::future<void>> workers;
    while (workers.size() < std::min(g_get_num_processors(), kMostFilesAtOnce))
      workers.push_back(std::async(std::launch::async, [this] { work(); }));
    for (std::future<void>& worker : workers) {
      while (worker.wait_for(std::chrono::milliseconds{100}) != std::future_status::ready)
        show_progress();
      worker.get();
    }
    console_.end_progress();
    for (Job& job : jobs_) {
      if (job.result) report.files.push_back(*std::move(job.result));
      report.skipped_documents += job.is_document ? 1 : 0;
      report.is_complete &= job.result || job.is_document;
    }
  }

 private:
  struct Job {
    explicit Job(const MediaFile& given) : file{given} {
      std::error_code unknown;
      const std::uintmax_t size = fs::file_size(file.name, unknown);
      bytes = unknown ? 1 : static_cast<double>(size) + 1;
    }

    const MediaFile& file;
    double bytes;  // This weighs the file in the progress. It is zero if the file needs no work.
    std::string id;
    FileProgress progress;
    std::optional<FileReport> result;
    bool is_document = false;
  };

  // The name is a part of the id, because the cures quote it.
  void take_earlier_result(Job& job) {
    const std::string facts = itu::formatted(
        "{} {} {}", itu::file::InputLocation{job.file.name, 0}.facts().id, job.file.name, options_);
    job.id = itu::take_string(g_compute_checksum_for_string(G_CHECKSUM_SHA256, facts.c_str(), -1));
    job.result = folder_.earlier(job.id);
    if (!job.result) return;
    job.bytes = 0;
    console_.print(verdict_line(*job.result) + " (unchanged)");
  }

  void work() {
    for (std::size_t next = next_job_++; next < jobs_.size() && !was_interrupted();
         next = next_job_++) {
      Job& job = jobs_[next];
      if (job.result) continue;
      FileReport result = check(job);
      job.progress.done = 1;
      if (job.is_document || (result.verdict == Verdict::error && was_interrupted())) continue;
      result.id = job.id;
      const std::scoped_lock lock{mutex_};
      folder_.keep(result);
      console_.print(verdict_line(result));
      job.result = std::move(result);
    }
  }

  FileReport check(Job& job) const try {
    if (!job.file.error.empty()) throw itu::Error{job.file.error};
    const InputFile input{job.file.name};
    if (input.is_pipe()) throw itu::Error{"It is a pipe. Save it as a file, or use ituqc."};
    job.is_document = job.file.may_be_document;
    const FileDescription description = describe_file(input);
    job.is_document = false;
    return check_file(request_, input, description, job.progress);
  } catch (const std::exception& error) {
    return {.file = job.file.name, .error = error.what()};
  }

  void show_progress() {
    double all = 0;
    double done = 0;
    long frames = 0;
    for (const Job& job : jobs_) {
      all += job.bytes;
      done += job.bytes * job.progress.done;
      frames += job.progress.frames;
    }
    if (all > 0) console_.progress("Checking", std::min(done / all, 0.99), frames);
  }

  const QcRequest& request_;
  std::string options_;
  ReportFolder& folder_;
  Console console_;
  std::deque<Job> jobs_;
  std::atomic<std::size_t> next_job_ = 0;
  std::mutex mutex_;
};

}  // namespace

// A control character in a name must not reach the terminal.
std::string verdict_line(const FileReport& file) {
  std::string verdict = name_of(file.verdict);
  std::ranges::transform(verdict, verdict.begin(), g_ascii_toupper);
  const std::string summary = file.summary();
  std::string line =
      itu::formatted("{:<6}{}{}{}", verdict, file.file, summary.empty() ? "" : ": ", summary);
  std::ranges::replace_if(
      line, [](char c) { return g_ascii_iscntrl(c); }, '?');
  return valid_text(line);
}

void check_files(const QcRequest& request, const std::vector<MediaFile>& files, const char* release,
                 ReportFolder& folder, QcReport& report) {
  Batch{request, files, release, folder}.run(report);
}

}  // namespace tool
