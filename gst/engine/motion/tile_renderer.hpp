// Makes the pixels of a picture between two others.
//
// A tile is the square between the centres of four blocks. Each of their movements gives a version
// of it. The versions are mixed by how near a pixel is to each block, so that no edge of a block
// shows, and by how well the two pictures agree there, so that the edge of an object stays sharp.
#pragma once

#include "engine/motion/instant_vectors.hpp"

namespace itu::motion {

struct Instant {
  const MotionPicture* earlier = nullptr;
  const MotionPicture* later = nullptr;
  const PairMotion* motion = nullptr;
  const Grid<Passage>* passages = nullptr;
  Phase phase;
  // If this is set, only the rows with this remainder are made. Chroma must then have every row.
  std::optional<int> only_rows;
};

// Only one thread may use an instance at a time.
class TileRenderer {
 public:
  TileRenderer(const FrameLayout& frame, Range range);

  // `sources` are the two pictures themselves.
  void render_row(const Instant& instant, int tile_row, const std::array<SourcePlanes, 2>& sources,
                  const TargetPlanes& out);

 private:
  struct Version {
    Passage passage;
    std::array<float, 4> corners{};  // This is its weight at each corner of the tile.
    bool has_own_shares = false;
    Tile<Share> share{};  // This is its share in the mix of itself and the versions before it.
    Tile<Share>
        of_later{};  // With has_own_shares, this is the share of the later picture in each pixel.
  };

  void collect_versions(Vector tile);
  void add_version(const Passage& passage, int corner, float weight);
  void allow_for_cover(Version& version, Vector other_movement,
                       const std::array<const Tile<Level>*, 2>& ends, Cells& trust);
  void allow_for_still(Version& version);
  void weigh(Version& version, const Tile<Level>& earlier, const Tile<Level>& later, Cells& total);
  // The factors of subsampling are 1, 2 and 4.
  [[nodiscard]] int rows_in(std::size_t plane) const {
    return rows_ >> contents_[plane].subsampling.vertical / 2;
  }
  void fetch(const MotionPicture& picture, std::size_t plane, Vector luma_place, bool is_soft,
             Tile<Level>& tile) const;
  void fetch_ends(std::size_t plane, const Version& version, Tile<Level>& earlier,
                  Tile<Level>& later) const;
  void mix(std::size_t plane, const Version& version, Tile<Level>& earlier,
           const Tile<Level>& later) const;
  bool find_kept_pixels();
  void keep_still(std::size_t plane, Tile<Level>& result) const;
  void render_tile(Vector tile);
  const Sample* finished_row(int component, int y, int top);

  const MotionKernels& kernels_ = kernels_of<MotionKernels>();
  const ImageKernels& image_kernels_ = kernels_of<ImageKernels>();
  FrameLayout frame_;
  std::vector<PlaneContent> contents_;
  std::vector<std::array<Level, 2>> limits_;
  std::vector<LineBuffer<Sample>> strips_;  // Each has the rows of one row of tiles, in one plane.
  LineBuffer<Sample> lines_;
  std::array<RowReader, 2> readers_;
  RowWriter writer_;

  // These describe the tile in hand.
  Instant instant_;
  Vector corner_;
  int row_step_ = 1;
  int rows_ = kBlock;
  std::array<Version, 5> versions_;
  std::array<Version*, 5> order_{};
  Tile<std::uint8_t> kept_;
  Cells claimed_;  // This is how well the versions so far agree with themselves, at best.
  std::size_t version_count_ = 0;
};

}  // namespace itu::motion
