#define HB_PREFETCH_AHEAD 16
#include "absl.cpp"
