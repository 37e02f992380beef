#define SECOND_HASH 0
#include "tombstoned.h"
