// Each back end's entry points. They write their kernels into the table.
#pragma once

#include "kernels/kernels.hpp"

namespace itu {

namespace scalar {
void install_packing(Kernels& table);
void install_arithmetic(Kernels& table);
void install_light(Kernels& table);
void install_fused(Kernels& table);
void install_loops(Kernels& table);
// Highway ends its lines with these.
void to_ten_bits(std::byte* bytes, std::span<const Code> words);
void from_ten_bits(std::span<Code> words, const std::byte* bytes);
}  // namespace scalar

namespace orc {
// Once, before any of these kernels runs.
void compile_programs();
void install_packing(Kernels& table);
void install_arithmetic(Kernels& table);
}  // namespace orc

namespace highway {
void install_packing(Kernels& table);
void install_arithmetic(Kernels& table);
void install_floating(Kernels& table);
void install_fused_ycbcr(Kernels& table);
void install_fused_rgb(Kernels& table);
void install_loops(Kernels& table);
void install_ten_bits(Kernels& table);
}  // namespace highway

inline void install(Kernels& table, Packing packing, Backend backend, Unpack* unpack, Pack* pack) {
  table.unpack.at(static_cast<std::size_t>(packing)) = {unpack, backend};
  table.pack.at(static_cast<std::size_t>(packing)) = {pack, backend};
}

}  // namespace itu
