#include "engine/convert/light/path.hpp"

#include "engine/base/overloaded.hpp"
#include "engine/base/text.hpp"
#include "engine/standard/primaries.hpp"

namespace itu {
namespace {

std::string name_of(const Curve& curve) {
  if (curve.decades != 0) return formatted("log over {:g} decades", curve.decades);
  return formatted("gamma {:.3g}{}", curve.gamma, curve.knee != 0 ? " with a linear segment" : "");
}

}  // namespace

bool relabels_primaries(Primaries from, Primaries to, PrimariesMode mode) {
  return mode == PrimariesMode::automatic && gamut(from) != gamut(to) &&
         is_conventional_television(from) && is_conventional_television(to);
}

LightPath plan_light_path(const Colorimetry& from, const Colorimetry& to,
                          PrimariesMode primaries_mode, TransferMode transfer_mode) {
  const LightReference light =
      primaries_mode == PrimariesMode::scene ? LightReference::scene : LightReference::display;
  const bool same_signal = transfer_mode == TransferMode::automatic &&
                           is_standard_signal(from.transfer) && is_standard_signal(to.transfer);
  const auto decode = curve_of(same_signal ? Transfer::bt709 : from.transfer, light);
  const auto encode = curve_of(same_signal ? Transfer::bt709 : to.transfer, light);
  const bool keeps_primaries = gamut(from.primaries) == gamut(to.primaries) ||
                               primaries_mode == PrimariesMode::none ||
                               relabels_primaries(from.primaries, to.primaries, primaries_mode);
  LightPath path;
  if (!decode || !encode || (keeps_primaries && *decode == *encode)) return path;
  if (*decode != kLinear) path.emplace_back(DecodeCurve{*decode});
  if (!keeps_primaries)
    path.emplace_back(GamutMatrix{primaries_matrix(from.primaries, to.primaries)});
  if (*encode != kLinear) path.emplace_back(EncodeCurve{*encode});
  return path;
}

std::string to_string(const LightPath& path) {
  const Overloaded describe{
      [](const DecodeCurve& decode) { return formatted("decode {}", name_of(decode.curve)); },
      [](const GamutMatrix&) { return std::string{"gamut matrix"}; },
      [](const EncodeCurve& encode) { return formatted("encode {}", name_of(encode.curve)); }};
  std::vector<std::string> steps;
  for (const LightOperation& operation : path) steps.push_back(std::visit(describe, operation));
  return joined(steps, ", ");
}

Vector3<double> convert_colour(const LightPath& path, Vector3<double> rgb) {
  const Overloaded run{[&](const DecodeCurve& decode) {
                         for (double& value : rgb) value = decode.curve.light_of(value);
                       },
                       [&](const GamutMatrix& gamut) { rgb = gamut.matrix * rgb; },
                       [&](const EncodeCurve& encode) {
                         for (double& value : rgb) value = encode.curve.signal_of(value);
                       }};
  for (const LightOperation& operation : path) std::visit(run, operation);
  return rgb;
}

std::optional<GamutConversion> as_gamut_conversion(const LightPath& path) {
  GamutConversion found;
  auto next = path.begin();
  const auto take = [&]<class Operation, class Value>(Value Operation::*member, Value& into) {
    if (next != path.end() && std::holds_alternative<Operation>(*next))
      into = std::get<Operation>(*next++).*member;
  };
  take(&DecodeCurve::curve, found.decode);
  take(&GamutMatrix::matrix, found.matrix);
  take(&EncodeCurve::curve, found.encode);
  return next == path.end() ? std::optional{found} : std::nullopt;
}

}  // namespace itu
