// itulut applies a .cube table. It is a conversion like that of ituconvert, with the table in the
// place of the change of curve and primaries.
#include <mutex>

#include "elements/base/registration.hpp"
#include "elements/convert/colour_negotiation.hpp"
#include "elements/convert/threaded_converter.hpp"
#include "elements/elements.hpp"
#include "engine/lut/cube_file.hpp"

namespace itu {
namespace {

struct LutValues : ConvertValues {
  std::string location;
  Interpolation interpolation = Interpolation::tetrahedral;
  TableRange table_range = TableRange::nominal;
};

// The outcome of reading one version of one file.
struct LoadedTable {
  std::string location;
  std::filesystem::file_time_type changed;
  std::shared_ptr<const LookupTable> table;
  std::string error;
};

class ItuLut final : public Filter {
 public:
  static constexpr ElementInfo kInfo{
      "itulut", "GstItuLut", "Colour look-up table", "Filter/Effect/Converter/Video",
      "Applies a 1D or 3D table from a .cube file, in one pass and with one rounding"};

  using Filter::Filter;
  static Owned<GstCaps> template_caps(GstPadDirection /*pad*/) { return system_memory_caps(); }
  static PropertyTable<LutValues> properties() {
    PropertyTable<LutValues> table;
    // clang-format off
    table
      .add_string({"location", "Location", "The .cube file; without one, no table is applied"}, &LutValues::location)
      .add_enum({"interpolation", "Interpolation", "How colours between the points of a 3D table are found"},
                interpolation_type(), &LutValues::interpolation)
      .add_enum({"table-range", "Table range", "What 0 to 1 spans, unless the table's own flags say"},
                table_range_type(), &LutValues::table_range);
    // clang-format on
    ColourSettings::add_input_tags_to(table);
    ColourSettings::add_rounding_to(table);
    ConvertValues::add_output_tags_to(table);
    ThreadSettings::add_to(table);
    return table;
  }

  // The file is read on the thread that sets the property, so that the stream does not wait for it.
  void settings_changed() {
    read_table();
    Filter::settings_changed();
  }

  Settings<LutValues> settings;

 private:
  Owned<GstCaps> transform_caps(GstPadDirection /*direction*/, GstCaps* caps,
                                GstCaps* /*filter*/) override {
    return in_any_format_and_colour(caps);
  }

  void read_table();
  void load_settings() override;
  Owned<GstCaps> choose_output(const VideoCaps& in, GstCaps* candidates) override {
    return colour_.choose_output(in, in.resolved_colour(values_.in()).encoding, values_,
                                 candidates);
  }
  Mode configure(const VideoCaps& in, const VideoCaps& out) override {
    return converter_.configure(*this, colour_.settle(*this, in, out, values_), in, out, values_);
  }
  void process(const MappedFrame& in, const MappedFrame& out) override {
    converter_.convert(in, out);
  }

  void start() override {
    is_running_ = false;
    read_table();
    load_settings();
    is_running_ = true;
  }
  void stop() override { converter_.stop(); }

  std::mutex reading_;
  Synchronized<LoadedTable> loaded_;
  bool is_running_ = false;
  LutValues values_;
  ThreadedConverter converter_;
  ColourNegotiation colour_;
};

void ItuLut::read_table() {
  const std::scoped_lock lock{reading_};
  LoadedTable next{settings.get().location, {}, {}, {}};
  std::error_code missing;
  next.changed = std::filesystem::last_write_time(next.location, missing);
  const LoadedTable last = loaded_.get();
  if (last.table && last.location == next.location && last.changed == next.changed) return;
  try {
    if (!next.location.empty())
      next.table = std::make_shared<const LookupTable>(read_cube_file(next.location));
  } catch (const std::exception& error) {
    next.error = error.what();
  }
  loaded_.set(next);
}

// A mistake in a new table must not take a running stream off the air.
void ItuLut::load_settings() {
  const LoadedTable loaded = loaded_.get();
  if (!loaded.error.empty() && !is_running_) throw ReadError{loaded.error};
  const std::shared_ptr<const LookupTable> table =
      loaded.error.empty() ? loaded.table : values_.table.table;
  values_ = settings.get();
  values_.table = {table, values_.interpolation, values_.table_range};
  if (!loaded.error.empty()) warn("{} The pictures go on as before.", loaded.error);
  if (loaded.location.empty() && is_running_)
    inform("No table is applied. Set location to a .cube file.");
}

}  // namespace

bool register_itulut(GstPlugin* plugin) { return Registration<ItuLut>::add_to(plugin); }

}  // namespace itu
