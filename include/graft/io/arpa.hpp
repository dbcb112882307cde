// Language models in the ARPA text format: read_arpa and write_arpa.
#pragma once

#include "graft/io/arpa_reader.hpp"
#include "graft/io/arpa_writer.hpp"
