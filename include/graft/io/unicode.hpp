#pragma once
#include "graft/core/detail/unicode.hpp"
