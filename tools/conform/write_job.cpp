#include "conform/write_job.hpp"

#include "common/message_fields.hpp"
#include "common/video_text.hpp"
#include "elements/base/input_event.hpp"
#include "elements/metas/metas.hpp"
#include "elements/metas/timecode.hpp"

namespace tool {
namespace {

std::string feeder_name(const Mix::Track& track) { return itu::formatted("sound{}", track.number); }

// The element named `last` gives the finished frames.
std::string chain_of(const WriteSetup& setup) {
  const itu::file::Profile& profile = setup.request.profile;
  std::string caps = "video/x-raw,format=" + profile.format_names().at(0);
  const itu::System* system = setup.plan.system;
  const itu::DynamicRange range = setup.plan.variant.dynamic_range;
  if (system == nullptr) caps += ",colorimetry=" + colorimetry_field(colorimetry_of(range), {});
  // Otherwise itufilesink would resample 4:2:0 chroma a second time, after the legalizer.
  if (profile.container == itu::file::Container::mp4)
    caps += ",chroma-site=" + itu::chroma_site_field(system != nullptr
                                                         ? system->chroma_site(range)
                                                         : itu::PictureFormat{}.chroma_site(range));
  std::string chain = setup.plan.converter() + " ! " + caps;
  // The table's result is rounded only once if it is in the profile's format already.
  if (setup.request.table)
    chain =
        "itulut name=table n-threads=0 ! video/x-raw,format={I422_10LE,Y444_10LE,A444_10LE} ! " +
        chain;
  if (setup.lineup) chain = setup.lineup->sources(caps) + chain + " ! join. concat name=join";
  chain +=
      setup.request.legalizes ? " ! itulegalize name=last n-threads=0" : " ! identity name=last";
  chain +=
      " ! queue max-size-bytes=0 max-size-time=0 max-size-buffers=3 ! itufilesink name=out "
      "profile=";
  chain += setup.request.profile.nick;
  for (const Mix& mix : setup.sound.mixes) {
    for (const Mix::Track& track : mix.tracks)
      chain += itu::formatted(" appsrc name={} ! out.audio_{}", feeder_name(track), track.number);
  }
  return chain;
}

// Returns the tags that an element's properties give, whose names start with "in-" or "out-".
itu::ColourTags given_tags(GstElement* element, const std::string& side) {
  itu::ColourTags tags;
  itu::Colorimetry& colour = tags.colorimetry;
  g_object_get(element, (side + "range").c_str(), &colour.range, (side + "matrix").c_str(),
               &colour.matrix, (side + "transfer").c_str(), &colour.transfer,
               (side + "primaries").c_str(), &colour.primaries, nullptr);
  return tags;
}

std::string table_text(const fs::path& table, const itu::Colorimetry& result) {
  return itu::formatted(
      "The table {} is applied. Its result is taken to be {}, with {} primaries; --set "
      "out-transfer and out-primaries can say otherwise.",
      table.string(), name_of(dynamic_range_of(result.transfer)), nick_of(result.primaries));
}

// Says what ituconvert does to the video. The result is empty if it does nothing.
std::string conversion_text(const itu::VideoCaps& video, const itu::ColourTags& given,
                            const std::string& format, itu::DynamicRange range) {
  const itu::Matrix matrix = colorimetry_of(range).matrix;
  const itu::Colorimetry colour = video.resolved_colour(given).encoding.colorimetry;
  std::vector<std::string> steps;
  if (video.layout().info().name != format)
    steps.push_back(itu::formatted("from {} to {}", video.layout().info().name, format));
  if (colour.range == itu::Range::full) steps.emplace_back("from full to limited range");
  if (video.layout().model() == itu::ColourModel::ycbcr && colour.matrix != matrix)
    steps.push_back(
        itu::formatted("from the {} matrix to {}", nick_of(colour.matrix), nick_of(matrix)));
  if (dynamic_range_of(colour.transfer) != range)
    steps.push_back(itu::formatted("from {} to {}", name_of(dynamic_range_of(colour.transfer)),
                                   name_of(range)));
  return steps.empty() ? ""
                       : itu::formatted("The picture is converted {}.", itu::joined(steps, ", "));
}

JobSetup job_of(const WriteSetup& setup) {
  const bool is_first = setup.pass == 1;
  return {chain_of(setup),
          setup.request.settings,
          is_first ? "Converting" : itu::formatted("Converting, pass {}", setup.pass),
          is_first ? JobKind::plain : JobKind::quiet,
          setup.plan.window,
          setup.request.table ? "table" : "first"};
}

}  // namespace

WriteJob::WriteJob(const InputFile& input, const WriteSetup& setup, Console& output)
    : FileJob{input, job_of(setup), output},
      setup_{setup},
      input_{input.info()},
      lineup_frames_{setup.lineup ? setup.lineup->frames() : 0} {
  const std::string format = setup.request.profile.format_names().at(0);
  if (!itu::PixelLayout{gst_video_format_from_string(format.c_str())}.has(itu::kAlpha))
    pipeline().set("in", "alpha", "over-black");
  pipeline().set("out", "location", setup.movie);
  if (setup.request.table) {
    pipeline().set("table", "location", *setup.request.table);
    pipeline().set("table", setup.request.table_settings);
    written_.changes.push_back(table_text(
        *setup.request.table, given_tags(pipeline().element("table").get(), "out-").colorimetry));
  }
  if (setup.lineup) setup.lineup->set_slate(pipeline());
  for (const Mix& mix : setup.sound.mixes) {
    for (const Mix::Track& track : mix.tracks)
      feeders_.emplace_back(pipeline(), feeder_name(track).c_str(), mix, track,
                            setup.lineup ? setup.lineup->sound_leader() : SoundLeader{});
  }
  if (!setup.plan.opening_captions.empty()) {
    const Owned<GstBuffer> holder{gst_buffer_new()};
    for (const itu::Triplet& pair : setup.plan.opening_captions)
      itu::add_captions(holder.get(), {{itu::CaptionType::raw_708, {pair.begin(), pair.end()}}});
    late_captions_.read_from(holder.get());
  }
  pipeline().on_output_buffer(
      "last", [this](GstPad* pad, Owned<GstBuffer>& frame) { finish_frame(pad, frame); });
}

Written WriteJob::write() {
  run();
  if (frames_written_ <= lineup_frames_) throw itu::Error{"It has no picture that can be decoded."};
  start_preview();
  if (preview_.valid()) preview_.get();
  written_.is_damaged = is_damaged();
  written_.video = itu::formatted("{} of {}", count_text(frames_written_, "frame"),
                                  caps_text(gst_sample_get_caps(middle_frame_.get())));
  written_.changes.insert(written_.changes.end(), conversions_.begin(), conversions_.end());
  if (setup_.request.legalizes)
    written_.changes.push_back(itu::formatted("{} of {} had illegal levels, and are legalized.",
                                              frames_legalized_,
                                              count_text(frames_written_, "frame")));
  return written_;
}

// Compressing the preview takes a tenth of a second, so it overlaps the rest of the movie.
void WriteJob::start_preview() {
  if (preview_.valid() || setup_.preview.empty()) return;
  preview_ =
      std::async(std::launch::async, [this] { write_png(middle_frame_.get(), setup_.preview); });
}

// The label follows the frame's time, because video that is not conformed may have holes.
void WriteJob::set_timecode(GstPad* pad, GstBuffer* frame) {
  const itu::RatedTimecode& start = setup_.plan.timecode.value();
  if (!first_time_) first_time_ = frame->pts;
  const itu::FrameNumber number =
      setup_.plan.system != nullptr
          ? frames_written_.load()
          : static_cast<itu::FrameNumber>(
                (itu::Rational{GST_CLOCK_DIFF(*first_time_, frame->pts), itu::kSecond} * start.rate)
                    .round());
  const itu::TimecodeCounter counter{start.rate, start.label.drop_frame};
  itu::remove_metas(frame, GST_VIDEO_TIME_CODE_META_API_TYPE);
  itu::add_timecode(frame, counter.label_of(start.count().value() - lineup_frames_ + number),
                    itu::VideoCaps{Owned<GstCaps>{gst_pad_get_current_caps(pad)}.get()}.info());
}

// MXF gets a track for captions and AFD only if its first frame has some.
void WriteJob::declare_metas(GstBuffer* frame) const {
  GstBuffer* programme = setup_.lineup ? setup_.plan.first_frame.get() : frame;
  const bool has_captions = has_caption_track_ || !itu::captions_of(programme).empty();
  if (frames_written_ == 0 && has_captions && itu::captions_of(frame).empty())
    itu::add_captions(frame, {{itu::CaptionType::raw_708,
                               {itu::kDtvccPadding.begin(), itu::kDtvccPadding.end()}}});
  if (frames_written_ < lineup_frames_ && gst_buffer_get_video_afd_meta(programme) != nullptr)
    gst_buffer_add_video_afd_meta(frame, 0, GST_VIDEO_AFD_SPEC_SMPTE_ST2016_1,
                                  GST_VIDEO_AFD_4_3_FULL_16_9_FULL);
}

// The frames' own captions wait behind those from before the cut, until a pause lets them catch up.
void WriteJob::send_late_captions(GstPad* pad, GstBuffer* frame) {
  if (late_captions_.is_empty() || frames_written_ < lineup_frames_) return;
  const itu::Rational rate =
      itu::VideoCaps{Owned<GstCaps>{gst_pad_get_current_caps(pad)}.get()}.frame_rate();
  late_captions_.read_from(frame);
  late_captions_.write_to(frame, rate > 0 ? rate : 30, itu::CaptionAmount::share);
}

void WriteJob::finish_frame(GstPad* pad, Owned<GstBuffer>& frame) {
  itu::make_writable(frame);
  if (setup_.plan.timecode) set_timecode(pad, frame.get());
  send_late_captions(pad, frame.get());
  declare_metas(frame.get());
  setup_.headroom.apply(frames_written_, pad, frame);
  // The movie starts before the source's own event, which names the input, can arrive.
  if (setup_.lineup && frames_written_ == 0)
    gst_pad_push_event(pad, itu::input_event(input_).release());

  if (frames_written_ <= lineup_frames_ || (FileJob::done() <= 0.5 && !preview_.valid())) {
    middle_frame_ = sample_of(pad, frame.get());
  } else {
    start_preview();
  }
  ++frames_written_;
}

// The input waits while a line-up is written, so the output must then show the progress.
double WriteJob::done() const {
  if (!setup_.lineup) return FileJob::done();
  return std::min(static_cast<double>(frames_written_) /
                      static_cast<double>(lineup_frames_ + setup_.plan.frames()),
                  0.99);
}

long WriteJob::frames_done() const {
  return setup_.lineup ? frames_written_.load() : frames_read();
}

void WriteJob::handle_other_stream(const StreamInfo& stream, const StreamInfo& video) {
  // Timecode and these captions travel as metas on the frames. itufilesink warns of what it cannot
  // keep.
  const bool has_metas = stream.kind == "captions" && stream.codec == "eia_608";
  if (has_metas) has_caption_track_ = true;
  if (stream.kind == "timecode" || has_metas) return;
  if (stream.kind == "captions") return note_stream(stream, "gives only its captions and AFD");
  if (stream.kind != "sound") return note_stream(stream, "is left out");
  if (!setup_.request.keeps_sound) return;
  if (setup_.request.profile.file().sound == itu::file::SoundCodec::none)
    return note_stream(stream, "is left out, because the profile holds only pictures");
  if (stream.program != video.program)
    return note_stream(stream, "belongs to another programme, and is left out");
  has_sound_ = true;
  if (setup_.plan.sound_range) return;
  check_decodable(stream);
  const Owned<GstPad> track{
      gst_element_request_pad_simple(pipeline().element("out").get(), "audio_%u")};
  source().link(stream, track.get());
}

void WriteJob::on_message(const GstStructure* fields) {
  if (gst_structure_has_name(fields, "itufilesink-sound"))
    written_.sounds.push_back(string_field(fields, "description"));
  if (gst_structure_has_name(fields, "itufilesink-summary"))
    written_.captions = string_field(fields, "captions");
  if (gst_structure_has_name(fields, "itulegalize") && number_field(fields, "illegal-pixels") > 0)
    ++frames_legalized_;
  if (gst_structure_has_name(fields, "ituconform")) {
    const std::string route = string_field(fields, "route") + ".";
    if (std::ranges::count(written_.changes, route) == 0) written_.changes.push_back(route);
  }
  if (gst_structure_has_name(fields, "ituretime") && has_sound_ &&
      string_field(fields, "ratio") != itu::rate_text(setup_.plan.speed)) {
    throw itu::Error{
        "Its frame rate changes on the way, and the sound can follow only one change of speed. "
        "Split it there, or leave out --retime."};
  }
}

// The summary at the end says the same as these notes.
bool WriteJob::is_redundant(const GstMessage& message, const std::string& text) const {
  const bool is_legalizer_summary =
      message.type == GST_MESSAGE_INFO && GST_OBJECT_NAME(message.src) == std::string_view{"last"};
  return is_legalizer_summary || text.starts_with("The sound of audio_") ||
         text.starts_with("The video now plays at ") ||
         std::ranges::count(written_.changes, text) > 0;
}

std::string WriteJob::how_to_set_property() const {
  return "To set such a property, add --set NAME=VALUE to the command.";
}

void WriteJob::on_caps(GstCaps* caps) {
  if (setup_.plan.system != nullptr) return;
  const itu::VideoCaps video{caps};
  const std::pair geometry{video.frame_size(), video.pixel_aspect()};
  if (std::exchange(geometry_, geometry).value_or(geometry) != geometry && frames_read() > 0)
    throw itu::Error{
        "The picture changes its size or shape, and the file has one throughout. Give it one with "
        "--system."};
  const itu::ColourTags given = setup_.request.table
                                    ? given_tags(pipeline().element("table").get(), "out-")
                                    : given_tags(pipeline().element("first").get(), "in-");
  conversions_.insert(conversion_text(video, given, setup_.request.profile.format_names().at(0),
                                      setup_.plan.variant.dynamic_range));
  const Owned<GstCaps> converted = itu::without_fields(caps, {"colorimetry", "chroma-site"});
  itu::set_caps_field(gst_caps_get_structure(converted.get(), 0), "format",
                      setup_.request.profile.format_names().at(0).c_str());
  setup_.request.profile.check(itu::VideoCaps{converted.get()});
}

}  // namespace tool
