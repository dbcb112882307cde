// For graft::compiled alone: opening and saving the models of the shipped systems.
#pragma once

#include "graft/dependency/tables.hpp"
#include "graft/systems/hiero/tables.hpp"
#include "graft/systems/labeling/tables.hpp"
#include "graft/systems/template/tables.hpp"
#include "graft/systems/transfer/tables.hpp"
#include "graft/systems/tree_to_string/tables.hpp"

#ifdef GRAFT_COMPILED
template struct graft::Model<graft::dependency::Tables>;
template struct graft::Model<graft::order_template::Tables>;
template struct graft::Model<graft::labeling::Tables>;
template struct graft::Model<graft::transfer::Tables>;
template struct graft::Model<graft::tree_to_string::Tables>;
template struct graft::Model<graft::hiero::Tables>;
#endif
