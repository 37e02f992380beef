import { withCompiler } from '../../support/needs.js';
import { expectSet } from '../../support/runs.js';

withCompiler('a C++ set runs the workloads that a set has', () =>
  expectSet(
    'keys.cpp',
    '#include <set>\ntemplate <class Key> using hb_set = std::set<Key>;\n#include "hashbench_map.hpp"\n',
  ),
);
