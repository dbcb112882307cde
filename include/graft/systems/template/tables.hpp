// All that the order-template system learns: what the treelet system does, and templates of order and
// insertion.
#pragma once

#include "graft/dependency/tables.hpp"
#include "graft/systems/template/insertion_table.hpp"
#include "graft/systems/template/table.hpp"

namespace graft::order_template {

struct Tables {
  static constexpr std::string_view file_kind = "template";
  static constexpr std::uint32_t file_version = 4;

  dependency::Tables base;
  TemplateTable templates;
  /// Empty in a model of version 1.
  InsertionTable insertions{};

  template <Archive A>
  void serialize(A& archive) {
    archive(base, templates);
    if (archive.version() >= 2) archive(insertions);
  }
};

/// A trained model of this system, to open or save.
using Model = graft::Model<Tables>;

}  // namespace graft::order_template

#ifdef GRAFT_COMPILED
extern template struct graft::Model<graft::order_template::Tables>;
#endif
