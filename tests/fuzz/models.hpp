// The fuzz target for corrupt models that pass their checksum. The bytes pick a system, and say which members
// of its stored model to change. That reaches each table alike, as changing a file's bytes would not.
#pragma once

#include <cstring>

#include "fuzz/model_files.hpp"
#include "graft/io/conllu.hpp"
#include "graft/systems/hiero/decoder.hpp"
#include "graft/systems/labeling/decoder.hpp"
#include "graft/systems/template/decoder.hpp"
#include "graft/systems/transfer/decoder.hpp"
#include "graft/systems/treelet/decoder.hpp"

namespace graft::fuzz {

struct Damage {
  enum Kind : std::uint8_t { set, add, set_every, shorten, kinds };
  std::uint8_t member;
  std::uint8_t kind;
  std::uint16_t place;
  std::uint32_t value;
};

/// Visits a model as loading does, with its checks. The first visit, with no damages and a member count of 0,
/// moves all arrays to the heap, where a sanitizer sees their ends.
class DamagingArchive {
 public:
  static constexpr bool reading = true;

  DamagingArchive(std::span<const Damage> damages, std::size_t member_count)
      : damages_(damages), member_count_(member_count) {}

  /// The newest, whatever its number.
  static std::uint32_t version() { return UINT32_MAX; }
  static void require(bool fact, std::string_view what) {
    if (!fact) throw Error(std::string(what));
  }
  std::size_t visited() const { return visited_; }

  template <class... Members>
  void operator()(Members&... members) {
    (visit(members), ...);
  }

 private:
  template <class T>
  void visit(T& member) {
    if constexpr (requires { member.serialize(*this); }) {
      member.serialize(*this);
    } else if constexpr (PlainData<T>) {
      for (const Damage& damage : next_damages())
        change(std::as_writable_bytes(std::span(&member, 1)), damage);
    } else if constexpr (detail::is_flat_array<T>) {
      const std::vector<Damage> due = next_damages();
      if (due.empty() && member_count_ > 0) return;
      auto items = std::make_shared<std::vector<typename T::value_type>>(member.begin(), member.end());
      for (const Damage& damage : due) {
        if (damage.kind % Damage::kinds == Damage::shorten) items->resize(damage.place % (items->size() + 1));
        change(std::as_writable_bytes(std::span(*items)), damage);
      }
      items->shrink_to_fit();
      member = T(*items, items);
    } else {
      for (const Damage& damage : next_damages()) member.resize(damage.place % (member.size() + 1));
      if constexpr (!std::same_as<T, std::string>) {
        for (auto& item : member) visit(item);
      }
    }
  }

  std::vector<Damage> next_damages() {
    std::vector<Damage> due;
    for (const Damage& damage : damages_) {
      if ((damage.member + 256U * (damage.kind / Damage::kinds)) % member_count_ == visited_)
        due.push_back(damage);
    }
    ++visited_;
    return due;
  }

  static void change(std::span<std::byte> bytes, const Damage& damage) {
    const int kind = damage.kind % Damage::kinds;
    if (bytes.empty() || kind == Damage::shorten) return;
    const std::size_t width = std::min(bytes.size(), sizeof damage.value);
    const std::size_t words = bytes.size() / width;
    const std::size_t stride = kind == Damage::set_every ? 1 + damage.place / 16 % 12 : words;
    for (std::size_t word = kind == Damage::set_every ? damage.place % 16 : damage.place % words;
         word < words; word += stride) {
      std::uint32_t value = 0;
      if (kind == Damage::add) std::memcpy(&value, &bytes[word * width], width);
      value += damage.value;
      std::memcpy(&bytes[word * width], &value, width);
    }
  }

  std::span<const Damage> damages_;
  std::size_t member_count_;
  std::size_t visited_ = 0;
};

inline const std::vector<DependencyTree>& sample_trees() {
  static const auto trees = [] {
    ConlluReader reader{
        LineReader(std::filesystem::path(GRAFT_SOURCE_DIR) / "examples/sample/test.en.conllu")};
    std::vector<DependencyTree> all{
        {{"cat", "NN", 2}, {"zzz", "QQ", 0}, {"red", "JJ", 2}, {"the", "DT", 1}, {"cats-dog", "NN", 2}}};
    while (auto tree = reader.next()) all.push_back(std::move(*tree));
    return all;
  }();
  return trees;
}

template <class M>
void damage_and_use(std::span<const Damage> damages, const auto& use) {
  using Tables = decltype(M::tables);
  static M whole = M::open(stored_model(Tables::file_kind, Tables::file_version));
  static const std::size_t member_count = [] {
    DamagingArchive first_visit({}, 0);
    first_visit(whole.tables, whole.language, whole.surface);
    return first_visit.visited();
  }();
  try {
    M model = whole;
    DamagingArchive(damages, member_count)(model.tables, model.language, model.surface);
    use(model);
  } catch (const Error&) {
    expect(!damages.empty(), "a whole model translates");
  }
}

/// Copies of a DependencyParser share their tables, so the tables are opened and damaged by themselves.
struct StoredParserTables : detail::ParserTables {
  static constexpr std::string_view file_kind = DependencyParser::file_kind;
  static constexpr std::uint32_t file_version = DependencyParser::file_version;
};

inline std::vector<Damage> damages_in(std::string_view bytes) {
  std::vector<Damage> damages(bytes.size() / sizeof(Damage));
  if (!damages.empty()) std::memcpy(damages.data(), bytes.data(), damages.size() * sizeof(Damage));
  return damages;
}

inline void dependency_parser(std::string_view bytes) {
  static auto whole = open_binary<StoredParserTables>(stored_model("parser.bin"));
  static const std::size_t member_count = [] {
    DamagingArchive first_visit({}, 0);
    first_visit(whole);
    return first_visit.visited();
  }();
  const std::vector<Damage> damages = damages_in(bytes);
  try {
    detail::ParserTables tables = whole;
    DamagingArchive(damages, member_count)(tables);
    const auto words = tokens(sample_trees().front());
    expect(DependencyParser(std::move(tables)).parses(words).nbest(2).size() == 2,
           "a parser that opens parses");
  } catch (const Error&) {
    expect(!damages.empty(), "a whole parser parses");
  }
}

inline void model(std::string_view bytes) {
  if (bytes.empty()) return;
  const auto choice = static_cast<unsigned char>(bytes[0]);
  const std::vector<Damage> damages = damages_in(bytes.substr(1));
  const DependencyTree& tree = sample_trees()[choice / 7 % sample_trees().size()];
  const NbestOptions nbest{.size = 4};
  switch (choice % 7) {
    case 0:
      return damage_and_use<treelet::Model>(
          damages, [&](const auto& model) { return treelet::make_decoder(model).translate(tree, nbest); });
    case 1:
      return damage_and_use<order_template::Model>(damages, [&](const auto& model) {
        return order_template::make_decoder(model, {.order_model = true}).translate(tree, nbest);
      });
    case 2:
      return damage_and_use<tree_to_string::Model>(damages, [&](const auto& model) {
        return tree_to_string::make_decoder(model, {.search = {.beam = 10}})
            .translate(phrase_view(tree), nbest);
      });
    case 3:
      return damage_and_use<transfer::Model>(damages, [&](const auto& model) {
        const auto decoder = transfer::make_decoder(model, {.search = {.beam = 4}});
        const auto forest = decoder.forest(tokens(tree));
        for (const Translation& one : decoder.decode(forest, nbest))
          transfer::parse_trees(model.tables, forest, one);
      });
    case 6:
      return damage_and_use<hiero::Model>(damages, [&](const auto& model) {
        return hiero::make_decoder(model, {.search = {.beam = 4}}).translate(tokens(tree), nbest);
      });
    default:
      return damage_and_use<labeling::Model>(damages, [&](const auto& model) {
        const auto method = choice % 7 == 4 ? labeling::Search::beam : labeling::Search::branch_and_bound;
        return labeling::make_decoder(model, {.proposals = {.method = method, .budget = 200}})
            .translate(phrase_view(tree), nbest);
      });
  }
}

}  // namespace graft::fuzz
