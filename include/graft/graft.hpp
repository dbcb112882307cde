// All of graft. It is slow to compile, and brings in JSON and Boost: prefer the headers of the parts that you
// use.
#pragma once

#include "graft/align/aligner.hpp"
#include "graft/io/arpa.hpp"
#include "graft/io/json_format.hpp"
#include "graft/io/links.hpp"
#include "graft/io/nbest_format.hpp"
#include "graft/io/sentence_reader.hpp"
#include "graft/systems/labeling/decoder.hpp"
#include "graft/systems/labeling/train.hpp"
#include "graft/systems/template/decoder.hpp"
#include "graft/systems/template/train.hpp"
#include "graft/systems/transfer/decoder.hpp"
#include "graft/systems/transfer/train.hpp"
#include "graft/systems/tree_to_string/decoder.hpp"
#include "graft/systems/tree_to_string/import.hpp"
#include "graft/systems/tree_to_string/train.hpp"
#include "graft/tree/boost_tree.hpp"
#include "graft/tune/significance.hpp"
#include "graft/tune/tune.hpp"
