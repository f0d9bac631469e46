// A report in JSON or CSV that is a whole, valid file after every update.
#pragma once

#include <optional>

#include "engine/base/record.hpp"

namespace itu {

// What ends the file. Each update replaces it.
struct ReportTrailer {
  std::optional<Record> open_row;
  Record settings;
  Record summary;
  Record input;  // empty if the stream does not come from a file
  std::string verdict;
};

class Report {
 public:
  struct Layout {
    std::string format;
    int version = 1;
    std::string row_name;  // in the singular
    Record columns;        // any row, for its names
  };

  // Every function throws WriteError if the file cannot be written.
  Report(std::string path, Layout layout, const ReportTrailer& trailer);

  [[nodiscard]] const std::string& path() const { return path_; }
  // It reaches the file with the next update.
  void add_row(const Record& row);
  void update(const ReportTrailer& trailer);

 private:
  enum class Syntax { json, csv };

  class File {
   public:
    explicit File(const std::string& path);
    File(const File&) = delete;
    File& operator=(const File&) = delete;
    ~File();
    // Makes the file end with `text` from `offset` on. Gives errno, or zero.
    int end_with(std::size_t offset, std::string text);

   private:
    int descriptor_;
    std::size_t size_ = 0;
  };

  static Syntax syntax_of(const std::string& path);
  [[nodiscard]] std::string csv_line(std::string_view kind, const RecordField& entry,
                                     const Record& row) const;
  [[nodiscard]] std::string head_text() const;
  [[nodiscard]] std::string row_text(const Record& row) const;
  [[nodiscard]] std::string trailer_text(const ReportTrailer& trailer) const;

  std::string path_;
  Layout layout_;
  Syntax syntax_;
  File file_;
  bool has_rows_ = false;
  std::string unwritten_;
  std::size_t settled_ = 0;  // bytes that will not change
  std::string last_trailer_;
};

}  // namespace itu
