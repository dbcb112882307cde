// All that the order-template system learns: what the treelet system does, and templates of order and
// insertion.
#pragma once

#include "graft/systems/template/insertion_table.hpp"
#include "graft/systems/template/table.hpp"
#include "graft/systems/treelet/tables.hpp"

namespace graft::order_template {

struct Tables {
  static constexpr std::string_view file_kind = "template";
  static constexpr std::uint32_t file_version = 2;

  treelet::Tables base;
  detail::TemplateTable templates;
  /// Empty in a model of version 1.
  detail::InsertionTable insertions{};

  template <Archive A>
  void serialize(A& archive) {
    archive(base, templates);
    if (archive.version() >= 2) archive(insertions);
  }
};

using Model = graft::Model<Tables>;

}  // namespace graft::order_template
