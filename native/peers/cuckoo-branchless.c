#define BRANCHLESS
#include "cuckoo.c"
