// Writes a report as JSON or CSV. The file is complete and valid after every update, so it can be
// read at any time. It has a header, then rows that never change, and then a trailer.
#pragma once

#include <optional>

#include "engine/base/record.hpp"

namespace itu {

// The end of the file, which each update replaces.
struct ReportTrailer {
  std::optional<Record> open_row;  // This is a last row that may still change.
  Record settings;
  Record summary;
  Record input;  // It is empty if the stream does not come from a file.
  std::string verdict;
};

class Report {
 public:
  struct Layout {
    std::string format;  // This names the kind of report.
    int version = 1;
    std::string row_name;  // It is singular. JSON adds an "s" to name the array of rows.
    Record columns;  // This is any row. Only its names are used, for the header of a CSV file.
  };

  // The path must end in .json or .csv. This and update() throw WriteError if they cannot write.
  Report(std::string path, Layout layout, const ReportTrailer& trailer);

  [[nodiscard]] const std::string& path() const { return path_; }
  // The row is written by the next update().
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
    // Replaces everything from `offset` on with `text`. Returns errno, or zero on success.
    int replace_from(std::size_t offset, std::string text);

   private:
    int descriptor_;
    std::size_t size_ = 0;
  };

  static Syntax syntax_of(const std::string& path);
  [[nodiscard]] std::string csv_line(std::string_view kind, const RecordField& field,
                                     const Record& row) const;
  [[nodiscard]] std::string header_text() const;
  [[nodiscard]] std::string row_text(const Record& row) const;
  [[nodiscard]] std::string trailer_text(const ReportTrailer& trailer) const;

  std::string path_;
  Layout layout_;
  Syntax syntax_;
  File file_;
  bool has_rows_ = false;
  std::string unwritten_;
  std::size_t fixed_bytes_ = 0;  // This many bytes at the start of the file will not change.
  std::string last_trailer_;
};

}  // namespace itu
