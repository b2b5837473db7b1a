#pragma once

#include <cstdio>
#include <string>

struct Tally {
  int passed = 0;
  int failed = 0;

  void check(bool holds, const std::string& what) {
    ++(holds ? passed : failed);
    if (!holds) std::printf("FAILED: %s\n", what.c_str());
  }
};

void test_effects(Tally& tally);
void test_genomes(Tally& tally);
void test_kernels(Tally& tally);
void test_linalg(Tally& tally);
void test_models(Tally& tally);
void test_runtime(Tally& tally);
void test_released(Tally& tally);
void test_scores(Tally& tally);
void test_shortcuts(Tally& tally);
