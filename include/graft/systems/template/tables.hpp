// All that the order-template system learns: what the treelet system does, and the templates.
#pragma once

#include "graft/systems/template/table.hpp"
#include "graft/systems/treelet/tables.hpp"

namespace graft::order_template {

struct Tables {
  static constexpr std::string_view file_kind = "template";
  static constexpr std::uint32_t file_version = 1;

  treelet::Tables base;
  detail::TemplateTable templates;

  template <Archive A>
  void serialize(A& archive) {
    archive(base, templates);
  }
};

using Model = graft::Model<Tables>;

}  // namespace graft::order_template
