// Counts order templates and insertion templates into their tables.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>
#include "graft/core/detail/stable_sort.hpp"
#include "graft/extract/discounting.hpp"
#include "graft/systems/template/detail/extraction.hpp"
#include "graft/systems/template/insertion_table.hpp"
#include "graft/systems/template/table.hpp"

namespace graft::order_template::detail {

class TemplateCounts {
 public:
  void add(const dependency::AlignedTrees& trees) {
    for (std::uint32_t head = 0; head < trees.source.size(); ++head) {
      const auto extracted = extract_template(trees, head);
      if (!extracted) continue;
      const std::uint32_t key = table_.keys_.add(first_level(trees.source, head));
      instances_.emplace_back(
          key, pack_pair(table_.sources_.add(extracted->source), table_.targets_.add(extracted->target)));
    }
  }

  /// Call it once.
  TemplateTable make_table(const TemplateOptions& options) {
    std::ranges::sort(instances_);
    for (std::uint32_t key = 0; key < table_.keys_.size(); ++key) {
      const auto instances = std::ranges::equal_range(instances_, key, {}, &Instance::first);
      std::vector<TemplateTable::Entry> entries;
      for (auto first = instances.begin(), last = first; first != instances.end(); first = last) {
        last = std::upper_bound(first, instances.end(), *first);
        if (last - first < options.min_count) continue;
        const double probability = discounted_count(static_cast<double>(last - first), options.discount) /
                                   static_cast<double>(instances.size());
        entries.push_back({static_cast<std::uint32_t>(first->second >> 32U),
                           static_cast<std::uint32_t>(first->second), static_cast<float>(probability)});
      }
      graft::detail::stable_sort(entries, std::greater(), &TemplateTable::Entry::probability);
      table_.entries_.push_back(std::span(entries).first(std::min(entries.size(), options.limit)));
    }
    return std::move(table_);
  }

 private:
  /// A first level, then a source and a target side.
  using Instance = std::pair<std::uint32_t, std::uint64_t>;

  TemplateTable table_;
  PagedVector<Instance> instances_;
};

class InsertionCounts {
 public:
  void add(const dependency::AlignedTrees& trees) {
    for (std::uint32_t node = 0; node < trees.source.size(); ++node) {
      const std::uint32_t anchor = trees.projection.anchors[node];
      if (anchor == no_id || trees.projection.sources[anchor] != node) continue;
      const WordId word = trees.source[node].word;
      if (word >= occurrences_.size()) occurrences_.resize(word + 1);
      ++occurrences_[word];
      read_edges(trees, node);
      const std::uint32_t insertion = edges_.size() > 1 ? words_.add(edges_) : no_id;
      for (const std::uint64_t context : insertion_contexts(trees.source, node)) {
        const auto [number, fresh] = numbers_.insert(context, static_cast<std::uint32_t>(contexts_.size()));
        if (fresh) contexts_.push_back({context});
        ++contexts_[number].total;
        if (insertion != no_id) ++counts_[pack_pair(number, insertion)];
      }
    }
  }

  InsertionTable make_table() const {
    std::vector<std::vector<InsertionTable::Entry>> rows(contexts_.size());
    counts_.for_each([&](std::uint64_t key, std::uint32_t count) {
      const float probability = static_cast<float>(count) / static_cast<float>(contexts_[key >> 32U].total);
      if (count >= least_count && probability >= least_probability)
        rows[key >> 32U].push_back({static_cast<std::uint32_t>(key), probability});
    });
    InsertionTable table;
    Interner<WordId> kept;
    for (std::size_t number = 0; number < rows.size(); ++number) {
      if (contexts_[number].total < least_total) continue;
      std::ranges::sort(rows[number], {},
                        [](const auto& entry) { return std::pair(-entry.probability, entry.words); });
      for (auto& entry : rows[number]) entry.words = kept.add(words_[entry.words]);
      table.rows_[contexts_[number].hash] = static_cast<std::uint32_t>(table.entries_.size());
      table.entries_.push_back(rows[number]);
    }
    table.words_ = std::move(kept);
    table.occurrences_ = FlatArray(occurrences_);
    return table;
  }

 private:
  static constexpr std::uint32_t least_total = 20;
  static constexpr std::uint32_t least_count = 2;
  static constexpr float least_probability = 0.002F;

  struct Context {
    std::uint64_t hash = 0;
    std::uint32_t total = 0;
  };

  void read_edges(const dependency::AlignedTrees& trees, std::uint32_t node) {
    const std::uint32_t anchor = trees.projection.anchors[node];
    const std::span<const std::uint32_t> modifiers = trees.modifiers[anchor];
    const auto is_inserted = [&](std::uint32_t word) {
      const std::uint32_t source = trees.projection.sources[word];
      return trees.modifiers[word].empty() && (source == no_id || source == node);
    };
    std::size_t first = 0;
    std::size_t last = modifiers.size();
    while (first < last && modifiers[first] < anchor && is_inserted(modifiers[first])) ++first;
    while (last > first && modifiers[last - 1] > anchor && is_inserted(modifiers[last - 1])) --last;
    edges_.clear();
    for (const std::uint32_t word : modifiers.first(first)) edges_.push_back(trees.target[word]);
    edges_.push_back(subtree_mark);
    for (const std::uint32_t word : modifiers.subspan(last)) edges_.push_back(trees.target[word]);
  }

  Interner<WordId> words_;
  IdMap<std::uint32_t> numbers_;
  std::vector<Context> contexts_;
  /// By context and insertion.
  IdMap<std::uint32_t> counts_;
  std::vector<std::uint32_t> occurrences_;
  std::vector<WordId> edges_;
};

}  // namespace graft::order_template::detail
