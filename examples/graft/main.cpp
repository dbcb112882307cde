#include "graft/program/run.hpp"

int main(int argc, char** argv) { return graft::program::run(argc, argv); }
