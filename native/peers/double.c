#define SECOND_HASH 1
#include "tombstoned.h"
