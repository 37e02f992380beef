#define HASH_MIX
#include "linear.c"
