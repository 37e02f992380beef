// Keeps a record of 2 KiB for each account, and adds each payment to one field of its record.
#include "program.hpp"

struct Account {
  uint64_t balance, details[255];
};

int main() {
  const Stopwatch stopwatch;
  MAP<uint64_t, Account> accounts;
  uint64_t checksum = 0;
  for (uint64_t payment = 0; payment < 400'000; payment++) checksum += ++accounts[scrambled(scrambled(payment) % 12'000)].balance;
  return stopwatch.report(checksum);
}
