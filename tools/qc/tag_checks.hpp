// The check `system`: whether a file is the one that was asked for, and whether its tags are whole.
#pragma once

#include "common/file_description.hpp"
#include "elements/caps/video_caps.hpp"
#include "engine/qc/finding.hpp"
#include "qc/request.hpp"

namespace tool {

// Each returns a finding without its passage, or nothing if all is well.
std::optional<itu::qc::Finding> check_system(const QcRequest& request, const itu::VideoCaps& video);
std::optional<itu::qc::Finding> check_profile(const QcRequest& request,
                                              const FileDescription& file);
std::optional<itu::qc::Finding> check_colour_tags(const QcRequest& request,
                                                  const VideoDescription& video);

}  // namespace tool
