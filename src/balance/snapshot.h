// The flows of a model at one moment, from which R works out its indicators.
#pragma once

#include "core/vector.h"
#include "model/kernel.h"
#include "model/model.h"

namespace trophodyn {

// How many vectors by species follow the matrix in a snapshot.
constexpr int kSnapshotVectors = 8;

// First a matrix [from, to] of what each species loses to each other, by feeding or as dead matter.
// Then, by species: its biomass; what it gains from its food; its own production; the share of its
// food that is imported; its other losses; its catch; what it returns to pools, apart from
// discards; and those discards.
Vector snapshot(const Model& model, Kernel& kernel, const Vector& state, double time);

}  // namespace trophodyn
