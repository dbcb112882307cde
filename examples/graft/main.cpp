#include "graft/program/program.hpp"

int main(int argc, char** argv) { return graft::program::run(argc, argv); }
