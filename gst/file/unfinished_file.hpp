// An output that gets its name only when it is whole. Until then it lies in a hidden folder beside
// that name, so a failure leaves no partial file and harms no older one.
#pragma once

#include <filesystem>

namespace itu::file {

// The name that stands for standard output.
inline constexpr const char* kStandardOutput = "-";

// Returns true for standard output, a pipe or a device, which cannot be replaced or sought in.
bool is_stream(const std::filesystem::path& name);

// A new hidden folder, which is removed with all that is in it.
class TemporaryFolder {
 public:
  // Throws WriteError.
  explicit TemporaryFolder(const std::filesystem::path& parent);
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

// Every function throws WriteError.
class UnfinishedFile {
 public:
  // A symbolic link is followed. The file for a stream waits in the system's temporary folder.
  explicit UnfinishedFile(const std::filesystem::path& name);

  // Returns the path to write to. Its last part is that of the name.
  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  // Renames the file, which replaces any older one, or copies it to the stream.
  void publish() const;

 private:
  std::filesystem::path name_;
  TemporaryFolder folder_;
  std::filesystem::path path_;
};

}  // namespace itu::file
