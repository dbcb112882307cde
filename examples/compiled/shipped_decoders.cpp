// The six decoders, each with a slot for erased features after its own.
#include "graft/program/detail/shipped_decoders.hpp"

#include <algorithm>
#include <array>

#include "feature_scorers.hpp"
#include "graft/program/shipped.hpp"

namespace graft::program::detail {
namespace {

template <SystemParts Parts, ShippedRule R>
std::unique_ptr<ErasedDecoder> open_with_slot(const std::filesystem::path& folder, const Settings& settings,
                                              std::span<const AnyFeature> features) {
  return std::make_unique<SystemDecoder<Parts, graft::detail::ErasedFeatures<R>>>(
      folder, settings, graft::detail::ErasedFeatures<R>{features, system_name<Parts>});
}

template <SystemParts Parts, ShippedRule R>
constexpr ShippedDecoder shipped{system_name<Parts>, needs_of<typename Parts::Input>,
                                 open_with_slot<Parts, R>, list_options<typename Parts::DecodeOptions>};

constexpr std::array shipped_decoders{
    shipped<HieroParts, TableRule>,           shipped<LabelingParts, TableRule>,
    shipped<TemplateParts, dependency::Rule>, shipped<TransferParts, transfer::Rule>,
    shipped<TreeToStringParts, TableRule>,    shipped<TreeletParts, dependency::Rule>};

}  // namespace

const ShippedDecoder* find_shipped_decoder(std::string_view system) {
  const auto found = std::ranges::find(shipped_decoders, system, &ShippedDecoder::system);
  return found == shipped_decoders.end() ? nullptr : &*found;
}

}  // namespace graft::program::detail
