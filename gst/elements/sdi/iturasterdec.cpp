// iturasterdec recovers pictures, timecode and captions from a digital raster. The input buffers
// may have any size. RasterDecoder reads them, and calls begin_frame(), put_row() and end_frame().
#include <gst/base/gstadapter.h>

#include <utility>

#include "elements/base/registration.hpp"
#include "elements/base/stream_element.hpp"
#include "elements/buffers/frame.hpp"
#include "elements/caps/signal_caps.hpp"
#include "elements/caps/system_caps.hpp"
#include "elements/elements.hpp"
#include "elements/metas/captions.hpp"
#include "elements/metas/segmented.hpp"
#include "elements/metas/timecode.hpp"
#include "elements/sdi/dump_index.hpp"
#include "elements/sdi/frame_timestamper.hpp"
#include "elements/settings/system_settings.hpp"
#include "engine/sdi/ancillary/payloads.hpp"
#include "engine/sdi/raster/decoder.hpp"
#include "engine/sdi/raster/picture_writer.hpp"

namespace itu {
namespace {

struct RasterDecValues : SystemSettings {
  std::int64_t frames = 0;
  std::int64_t damaged_frames = 0;
  RasterErrors errors;

  [[nodiscard]] Record stats() const {
    return Record{{"frames", as_count(frames)}, {"damaged-frames", as_count(damaged_frames)}} +
           errors.record();
  }
};

class ItuRasterDec final : public StreamElement, RasterDecoder::Output {
 public:
  static constexpr ElementInfo kInfo{
      "iturasterdec", "GstItuRasterDec", "Digital raster decoder", "Codec/Decoder/Video",
      "Locks to a raster, checks it, and gives its pictures, timecode and captions"};

  using StreamElement::StreamElement;

  static PropertyTable<RasterDecValues> properties() {
    return PropertyTable<RasterDecValues>{}
        .add_group<SystemSettings>("The raster's system; auto finds it")
        .add_read_only_record({"stats", "Statistics", "The frames and the errors since the start"},
                              &RasterDecValues::stats);
  }

  static Owned<GstCaps> template_caps(GstPadDirection direction) {
    return direction == GST_PAD_SRC ? interface_caps()
                                    : Owned<GstCaps>{gst_caps_new_empty_simple(kRasterType)};
  }

  // The settings are read as each frame starts. The base class would drain, and cut a frame short.
  void settings_changed() {}

  Settings<RasterDecValues> settings;

 private:
  bool handle_query(GstPad* pad, GstQuery* query) override;
  bool handle_upstream_event(Owned<GstEvent> event) override;
  Owned<GstEvent> rewrite_event(GstEvent* event) override;
  void configure(GstCaps* in) override;
  void handle_buffer(Owned<GstBuffer> buffer) override;
  void drain() override;
  void flush() override;
  void stop() override;

  const System& begin_frame(const FrameStart& start) override;
  void put_row(int row, std::span<const Code> words) override {
    writer_.value().put_row(row, words, mapped_.value().target());
  }
  void end_frame(const FrameStatus& status) override;

  void decode(bool is_end);
  void choose_system(const SystemDetection& detection, RasterPacking packing);
  void negotiate(const System& system, SystemVariant variant);
  void set_timestamp(std::int64_t offset);
  void add_metas(const std::vector<Packet>& packets);
  void report(const FrameStatus& status);

  const System* caps_system_ = nullptr;
  std::optional<RasterPacking> packing_;
  std::unique_ptr<GstAdapter, decltype([](GstAdapter* own) { g_object_unref(own); })> adapter_{
      gst_adapter_new()};
  std::optional<RasterDecoder> decoder_;
  FrameTimestamper timestamper_;
  Synchronized<std::optional<DumpIndex>> index_;  // This is set if the input's segment is in bytes.

  const System* system_ = nullptr;
  SystemVariant variant_;
  RasterPacking detected_packing_{};
  std::optional<VideoCaps> out_;
  std::optional<PictureWriter> writer_;
  Owned<GstBuffer> picture_;
  Owned<GstBuffer> previous_picture_;
  std::optional<MappedFrame> mapped_;
  bool has_begun_ = false;  // A frame has begun since the decoder was made.
  bool is_new_stream_ = true;
};

bool ItuRasterDec::handle_query(GstPad* pad, GstQuery* query) {
  if (pad == sink() && query->type == GST_QUERY_ALLOCATION) return false;
  const std::optional<DumpIndex> index = index_.get();
  return (pad == source() && index && index->handle_query(query, sink())) ||
         StreamElement::handle_query(pad, query);
}

bool ItuRasterDec::handle_upstream_event(Owned<GstEvent> event) {
  const std::optional<DumpIndex> index = index_.get();
  if (index && event->type == GST_EVENT_SEEK) event = index->to_byte_seek(event.get());
  return event && StreamElement::handle_upstream_event(std::move(event));
}

Owned<GstEvent> ItuRasterDec::rewrite_event(GstEvent* event) {
  if (event->type != GST_EVENT_SEGMENT || segment().format == GST_FORMAT_TIME) return nullptr;
  const GstSegment in_time = index_.get().value_or(DumpIndex{}).to_time_segment(segment());
  return Owned<GstEvent>{gst_event_new_segment(&in_time)};
}

void ItuRasterDec::configure(GstCaps* in) {
  if (in != nullptr && !gst_structure_has_name(gst_caps_get_structure(in, 0), kRasterType))
    throw Error{"The input must be {}, or bytes with no caps.", kRasterType};
  caps_system_ = system_from_signal_caps(in);
  packing_.reset();
  if (const auto index = index_of_field_value(in, "packing", kRasterPackings))
    packing_ = static_cast<RasterPacking>(*index);
  out_.reset();
  if (std::exchange(is_new_stream_, false)) {
    settings.change([](RasterDecValues& values) {
      values.frames = values.damaged_frames = 0;
      values.errors = {};
    });
  }
}

void ItuRasterDec::handle_buffer(Owned<GstBuffer> buffer) {
  if (!decoder_) decoder_.emplace(static_cast<Output&>(*this), packing_);
  if (gst_buffer_get_size(buffer.get()) == 0) return;
  if (segment().format == GST_FORMAT_TIME && buffer->pts < kMaxTime) {
    const auto waiting = static_cast<std::int64_t>(gst_adapter_available(adapter_.get()));
    timestamper_.add_timestamp(decoder_->position() + waiting,
                               static_cast<Nanoseconds>(buffer->pts), decoder_->position());
  }
  gst_adapter_push(adapter_.get(), buffer.release());
  decode(false);
}

void ItuRasterDec::decode(bool is_end) {
  GstAdapter* adapter = adapter_.get();
  RasterDecoder& decoder = decoder_.value();
  try {
    while (is_end || (gst_adapter_available(adapter) >= decoder.needed() && is_flowing())) {
      // Bytes are copied only where a line spans buffers.
      const gsize size = is_end ? gst_adapter_available(adapter)
                                : std::max(gst_adapter_available_fast(adapter), decoder.needed());
      const void* bytes = size > 0 ? gst_adapter_map(adapter, size) : nullptr;
      if (size > 0 && bytes == nullptr)
        throw Error{"Cannot map a buffer. Download it to system memory first."};
      const std::size_t used = decoder.read({static_cast<const std::byte*>(bytes), size}, is_end);
      gst_adapter_unmap(adapter);
      gst_adapter_flush(adapter, used);
      if (is_end) return;
    }
  } catch (...) {
    flush();
    throw;
  }
}

void ItuRasterDec::drain() {
  if (!decoder_) return;
  decode(true);
  const std::int64_t left_over = decoder_.value().left_over();
  decoder_.reset();
  timestamper_.reset_offsets();
  has_begun_ = false;
  if (left_over == 0) return;
  if (system_ == nullptr) {
    throw Error{
        "There is no start of a frame of raster in the input's {} bytes. It must be a dump as "
        "iturasterenc writes it, in the packing that the caps name, if any.",
        left_over};
  }
  warn("The last {} bytes hold no picture. The dump may be cut short, or off its byte boundaries.",
       left_over);
}

void ItuRasterDec::flush() {
  gst_adapter_clear(adapter_.get());
  decoder_.reset();
  timestamper_ = {};
  mapped_.reset();
  picture_.reset();
  previous_picture_.reset();
  has_begun_ = false;
}

void ItuRasterDec::stop() {
  system_ = nullptr;
  is_new_stream_ = true;
  index_.set(std::nullopt);
}

// The property comes first, then the caps, then the payload identifier, and last a guess.
void ItuRasterDec::choose_system(const SystemDetection& detection, RasterPacking packing) {
  const auto wanted = settings.get<SystemSettings>();
  const System* required =
      wanted.system != SystemChoice::automatic ? system_of(wanted.system) : caps_system_;
  const auto fits = [&](const System* candidate) {
    return std::ranges::count(detection.candidates, candidate) > 0;
  };
  std::vector<std::string> nicks;
  for (const System* candidate : detection.candidates) nicks.emplace_back(candidate->nick);
  if (required != nullptr) {
    require_raster(*required);
    if (!fits(required)) {
      throw Error{
          "The raster is not that of {}, but of {}. Change the system, or leave it at auto.",
          required->nick, joined(nicks, " or ")};
    }
    if (detection.signalled != nullptr && detection.signalled != required) {
      inform("The payload identifier says {}, but the raster is read as {}.",
             detection.signalled->nick, required->nick);
    }
  }
  if (detection.has_luma_first)
    warn(
        "The raster has Y before C, so its pictures are wrong. Exchange the words of each sample.");
  const System* known = required != nullptr ? required : detection.signalled;
  const System* system = known != nullptr ? known
                         : fits(system_)  ? system_
                                          : detection.candidates[0];
  SystemVariant variant =
      detection.signalled == nullptr && system == system_ ? variant_ : detection.variant;
  if (wanted.aspect != Aspect::wide) variant.aspect = wanted.aspect;
  if (wanted.dynamic_range != DynamicRange::sdr) variant.dynamic_range = wanted.dynamic_range;
  require_dynamic_range(*system, variant.dynamic_range);
  if (std::exchange(detected_packing_, packing) == packing && system == system_ &&
      variant == variant_)
    return;
  system_ = system;
  variant_ = variant;
  out_.reset();
  const bool is_guess = known == nullptr && nicks.size() > 1;
  post("iturasterdec-system",
       {{"system", std::string{system->nick}},
        {"packing", std::string{kRasterPackings.at(static_cast<std::size_t>(packing))}},
        {"guessed", is_guess}});
  inform(is_guess ? formatted("The raster has no payload identifier, and may be {}. The guess is "
                              "{}; set system if that is wrong.",
                              joined(nicks, " or "), system->nick)
                  : formatted("The system is {}.", name_of(*system, variant.dynamic_range)));
}

void ItuRasterDec::negotiate(const System& system, SystemVariant variant) {
  Owned<GstCaps> caps = intersect_with_downstream(
      interface_caps(&system, variant).get(), formatted("{} in 4:2:2", system.nick),
      "Put ituconvert or ituconform after this element.");
  caps.reset(gst_caps_fixate(caps.release()));
  const VideoCaps& out = out_.emplace(caps.get());
  writer_.emplace(FrameLayout{out.layout(), out.frame_size()});
  previous_picture_.reset();
  set_output_caps(caps.get());
}

const System& ItuRasterDec::begin_frame(const FrameStart& start) {
  if (start.detection != nullptr) choose_system(*start.detection, start.format.packing);
  if (segment().format == GST_FORMAT_BYTES && !index_.get()) {
    index_.set(DumpIndex{static_cast<std::int64_t>(segment().start) + start.offset,
                         static_cast<std::int64_t>(start.format.bytes()) * start.format.lines,
                         {system_->frame_rate}});
  }
  if (!std::exchange(has_begun_, true) && start.offset > 0)
    inform("The first {} bytes are no whole frame, and are skipped.", start.offset);
  if (!out_) negotiate(*system_, variant_);
  picture_ = new_buffer(out_.value().info().size);
  set_timestamp(start.offset);
  mapped_.emplace(picture_.get(), out_.value().info(), GST_MAP_READWRITE);
  return *system_;
}

void ItuRasterDec::set_timestamp(std::int64_t offset) {
  if (!timestamper_.has_started()) {
    const std::optional<DumpIndex> index = index_.get();
    const auto start = static_cast<std::int64_t>(std::min(segment().start, kMaxTime));
    timestamper_.start({system_->frame_rate, 0, segment().format == GST_FORMAT_TIME ? start : 0},
                       index ? index->nearest_frame(start + offset) : 0);
    GST_BUFFER_FLAG_SET(picture_.get(), GST_BUFFER_FLAG_DISCONT);
  }
  timestamper_.set_timestamp(picture_.get(), offset, system_->frame_rate);
}

void ItuRasterDec::add_metas(const std::vector<Packet>& packets) {
  for (const Packet& packet : packets) {
    const std::optional<Timecode> label = timecode_in(packet, system_->frame_rate);
    if (label && add_timecode(picture_.get(), *label, out_.value().info())) break;
  }
  add_captions(picture_.get(), captions_in(packets));
  if (system_->scan != Scan::progressive) set_scan_flags(picture_.get(), system_->field_order);
  if (system_->scan == Scan::segmented) mark_segmented(picture_.get());
}

void ItuRasterDec::report(const FrameStatus& status) {
  std::int64_t frame = 0;
  settings.change([&](RasterDecValues& values) {
    frame = values.frames++;
    values.damaged_frames += status.is_damaged ? 1 : 0;
    values.errors += status.errors;
  });
  if (status.errors == RasterErrors{}) return;
  post("iturasterdec", Record{{"frame", as_count(frame)},
                              {"timestamp", std::uint64_t{picture_->pts}},
                              {"damaged", status.is_damaged}} +
                           status.errors.record());
  warn(
      "The raster has errors. Damaged rows are concealed, and their frames are flagged as "
      "corrupted. The element messages and the stats property say where.");
}

void ItuRasterDec::end_frame(const FrameStatus& status) {
  if (status.errors.concealed_rows > 0) {
    std::optional<MappedFrame> previous;
    if (previous_picture_)
      previous.emplace(previous_picture_.get(), out_.value().info(), GST_MAP_READ);
    writer_.value().conceal(status.valid_rows,
                            previous ? std::optional{previous->source()} : std::nullopt,
                            mapped_.value().target());
  }
  mapped_.reset();
  if (status.is_damaged) GST_BUFFER_FLAG_SET(picture_.get(), GST_BUFFER_FLAG_CORRUPTED);
  add_metas(status.packets);
  report(status);
  previous_picture_ = share(picture_.get());
  push(std::move(picture_));
}

}  // namespace

bool register_iturasterdec(GstPlugin* plugin) { return Registration<ItuRasterDec>::add_to(plugin); }

}  // namespace itu
