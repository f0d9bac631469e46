// iturasterdec: pictures, timecode and captions from a raster in buffers of any size.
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
#include "elements/sdi/byte_clock.hpp"
#include "elements/sdi/dump_index.hpp"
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
    PropertyTable<RasterDecValues> table;
    SystemSettings::add_to(table, "The raster's system; auto finds it");
    table.add_read_only_record({"stats", "Statistics", "The frames and the errors since the start"},
                               &RasterDecValues::stats);
    return table;
  }

  static Owned<GstCaps> template_caps(GstPadDirection direction) {
    return direction == GST_PAD_SRC ? interface_caps()
                                    : Owned<GstCaps>{gst_caps_new_empty_simple(kRasterType)};
  }

  // They are read at each frame's start. Draining would cut one short.
  void settings_changed() {}

  Settings<RasterDecValues> settings;

 private:
  bool answer(GstPad* pad, GstQuery* query) override;
  bool send_upstream(Owned<GstEvent> event) override;
  void translate(Owned<GstEvent>& event) override;
  void configure(GstCaps* in) override;
  void take(Owned<GstBuffer> buffer) override;
  void drain() override;
  void forget() override;
  void stop() override;

  const System& begin_frame(const FrameStart& start) override;
  void put_row(int row, std::span<const Code> words) override {
    writer_.value().put_row(row, words, mapped_.value().target());
  }
  void end_frame(const FrameStatus& status) override;

  void read(bool is_end);
  void identify(const SystemDetection& detection, RasterPacking packing);
  void negotiate(const System& system, Aspect aspect);
  void stamp(std::int64_t offset);
  void add_metas(const std::vector<Packet>& packets);
  void report(const FrameStatus& status);

  const System* named_ = nullptr;  // by the caps
  std::optional<RasterPacking> packing_;
  std::unique_ptr<GstAdapter, decltype([](GstAdapter* own) { g_object_unref(own); })> adapter_{
      gst_adapter_new()};
  std::optional<RasterDecoder> decoder_;
  ByteClock clock_;
  Settings<std::optional<DumpIndex>> index_;

  const System* system_ = nullptr;
  Aspect aspect_ = Aspect::wide;
  RasterPacking found_packing_{};
  std::optional<VideoCaps> out_;
  std::optional<PictureWriter> writer_;
  Owned<GstBuffer> picture_;
  Owned<GstBuffer> before_;
  std::optional<MappedFrame> mapped_;
  bool has_begun_ = false;  // since the decoder was made
  bool is_new_stream_ = true;
};

bool ItuRasterDec::answer(GstPad* pad, GstQuery* query) {
  if (pad == sink() && query->type == GST_QUERY_ALLOCATION) return false;
  const std::optional<DumpIndex> index = index_.get();
  return (pad == source() && index && index->answer(query, sink())) ||
         StreamElement::answer(pad, query);
}

bool ItuRasterDec::send_upstream(Owned<GstEvent> event) {
  const std::optional<DumpIndex> index = index_.get();
  if (index && event->type == GST_EVENT_SEEK) event = index->in_bytes(event.get());
  return event && StreamElement::send_upstream(std::move(event));
}

void ItuRasterDec::translate(Owned<GstEvent>& event) {
  if (event->type != GST_EVENT_SEGMENT || segment().format == GST_FORMAT_TIME) return;
  const GstSegment in_time = index_.get().value_or(DumpIndex{}).in_time(segment());
  const guint32 number = gst_event_get_seqnum(event.get());
  event.reset(gst_event_new_segment(&in_time));
  gst_event_set_seqnum(event.get(), number);
}

void ItuRasterDec::configure(GstCaps* in) {
  if (in != nullptr && !gst_structure_has_name(gst_caps_get_structure(in, 0), kRasterType))
    throw Error{"The input must be {}, or bytes with no caps.", kRasterType};
  named_ = system_from_signal_caps(in);
  packing_.reset();
  if (const auto place = index_of_field_value(in, "packing", kRasterPackings))
    packing_ = static_cast<RasterPacking>(*place);
  out_.reset();
  if (std::exchange(is_new_stream_, false)) {
    settings.change([](RasterDecValues& values) {
      values.frames = values.damaged_frames = 0;
      values.errors = {};
    });
  }
}

void ItuRasterDec::take(Owned<GstBuffer> buffer) {
  if (!decoder_) decoder_.emplace(static_cast<Output&>(*this), packing_);
  if (gst_buffer_get_size(buffer.get()) == 0) return;
  if (segment().format == GST_FORMAT_TIME && buffer->pts < INT64_MAX / 2) {
    const auto waiting = static_cast<std::int64_t>(gst_adapter_available(adapter_.get()));
    clock_.note(decoder_->position() + waiting, static_cast<Nanoseconds>(buffer->pts),
                decoder_->position());
  }
  gst_adapter_push(adapter_.get(), buffer.release());
  read(false);
}

void ItuRasterDec::read(bool is_end) {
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
    forget();
    throw;
  }
}

void ItuRasterDec::drain() {
  if (!decoder_) return;
  read(true);
  const std::int64_t left_over = decoder_.value().left_over();
  decoder_.reset();
  clock_.forget_offsets();
  has_begun_ = false;
  if (left_over == 0) return;
  if (system_ == nullptr) {
    throw Error{
        "There is no start of a frame of raster in the input's {} bytes. It must be a dump as "
        "iturasterenc writes it, in the packing that the caps name, if any.",
        left_over};
  }
  warn(formatted(
      "The last {} bytes hold no picture. The dump may be cut short, or off its byte boundaries.",
      left_over));
}

void ItuRasterDec::forget() {
  gst_adapter_clear(adapter_.get());
  decoder_.reset();
  clock_ = {};
  mapped_.reset();
  picture_.reset();
  before_.reset();
  has_begun_ = false;
}

void ItuRasterDec::stop() {
  system_ = nullptr;
  is_new_stream_ = true;
  index_.change([](auto& index) { index.reset(); });
}

void ItuRasterDec::identify(const SystemDetection& detection, RasterPacking packing) {
  const SystemSettings wanted = settings.read([](const SystemSettings& own) { return own; });
  const System* told = wanted.system != SystemChoice::automatic ? system_of(wanted.system) : named_;
  const auto fits = [&](const System* one) {
    return std::ranges::count(detection.candidates, one) > 0;
  };
  std::vector<std::string> nicks;
  for (const System* one : detection.candidates) nicks.emplace_back(one->nick);
  if (told != nullptr) {
    require_signal(*told);
    if (!fits(told)) {
      throw Error{
          "The raster is not that of {}, but of {}. Change the system, or leave it at auto.",
          told->nick, joined(nicks, " or ")};
    }
    if (detection.signalled != nullptr && detection.signalled != told) {
      inform(formatted("The payload identifier says {}, but the raster is read as {}.",
                       detection.signalled->nick, told->nick));
    }
  }
  if (detection.has_luma_first)
    warn(
        "The raster has Y before C, so its pictures are wrong. Exchange the words of each sample.");
  const System* known = told != nullptr ? told : detection.signalled;
  const System* system = known != nullptr ? known
                         : fits(system_)  ? system_
                                          : detection.candidates[0];
  const Aspect aspect = wanted.aspect != Aspect::wide                         ? wanted.aspect
                        : detection.signalled == nullptr && system == system_ ? aspect_
                                                                              : detection.aspect;
  if (std::exchange(found_packing_, packing) == packing && system == system_ && aspect == aspect_)
    return;
  system_ = system;
  aspect_ = aspect;
  out_.reset();
  const bool is_guess = known == nullptr && nicks.size() > 1;
  post("iturasterdec-system",
       {{"system", std::string{system->nick}},
        {"packing", std::string{kRasterPackings.at(static_cast<std::size_t>(packing))}},
        {"guessed", is_guess}});
  inform(is_guess ? formatted("The raster has no payload identifier, and may be {}. The guess is "
                              "{}; set system if that is wrong.",
                              joined(nicks, " or "), system->nick)
                  : formatted("The system is {}.", system->nick));
}

void ItuRasterDec::negotiate(const System& system, Aspect aspect) {
  Owned<GstCaps> caps =
      wanted_of(interface_caps(&system, aspect).get(), formatted("{} in 4:2:2", system.nick),
                "Put ituconvert or ituconform after this element.");
  caps.reset(gst_caps_fixate(caps.release()));
  const VideoCaps& out = out_.emplace(caps.get());
  writer_.emplace(FrameLayout{out.layout(), out.frame_size()});
  before_.reset();
  set_output(caps.get());
}

const System& ItuRasterDec::begin_frame(const FrameStart& start) {
  if (start.detection != nullptr) identify(*start.detection, start.form.packing);
  if (segment().format == GST_FORMAT_BYTES && !index_.get()) {
    const DumpIndex index{static_cast<std::int64_t>(segment().start) + start.offset,
                          static_cast<std::int64_t>(start.form.bytes()) * start.form.lines,
                          {system_->frame_rate}};
    index_.change([&](auto& kept) { kept = index; });
  }
  if (!std::exchange(has_begun_, true) && start.offset > 0)
    inform(formatted("The first {} bytes are no whole frame, and are skipped.", start.offset));
  if (!out_) negotiate(*system_, aspect_);
  picture_ = new_buffer(out_.value().info().size);
  stamp(start.offset);
  mapped_.emplace(picture_.get(), out_.value().info(), GST_MAP_READWRITE);
  return *system_;
}

void ItuRasterDec::stamp(std::int64_t offset) {
  if (!clock_.has_started()) {
    const std::optional<DumpIndex> index = index_.get();
    const auto start = static_cast<std::int64_t>(std::min<guint64>(segment().start, INT64_MAX / 2));
    clock_.start({system_->frame_rate, 0, segment().format == GST_FORMAT_TIME ? start : 0},
                 index ? index->frame_near(start + offset) : 0);
    GST_BUFFER_FLAG_SET(picture_.get(), GST_BUFFER_FLAG_DISCONT);
  }
  clock_.stamp(picture_.get(), offset, system_->frame_rate);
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
    std::optional<MappedFrame> before;
    if (before_) before.emplace(before_.get(), out_.value().info(), GST_MAP_READ);
    writer_.value().conceal(status.valid_rows,
                            before ? std::optional{before->source()} : std::nullopt,
                            mapped_.value().target());
  }
  mapped_.reset();
  if (status.is_damaged) GST_BUFFER_FLAG_SET(picture_.get(), GST_BUFFER_FLAG_CORRUPTED);
  add_metas(status.packets);
  report(status);
  before_ = share(picture_.get());
  push(std::move(picture_));
}

}  // namespace

bool register_iturasterdec(GstPlugin* plugin) { return Registration<ItuRasterDec>::add_to(plugin); }

}  // namespace itu
