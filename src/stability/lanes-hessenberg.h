// Householder's reduction to upper Hessenberg form, one matrix in each lane.
#pragma once

#include "core/lanes.h"
#include "core/vector.h"

namespace trophodyn {
namespace {

// I - scale v v', where v is x with `head` for its first entry, takes x to (image, 0, ..., 0).
struct Reflector {
  Lanes head;
  Lanes scale;
  Lanes image;
};

// `tail` is the sum of squares of the other entries. Where there are none to clear, the reflector
// is the identity.
LANE_CODE Reflector reflector(Lanes first, Lanes tail) {
  const Lanes norm = root(first * first + tail);
  const Lanes image = first < 0 ? norm : -norm;
  const Lanes head = first - image;
  const auto clear = tail < kNothing;
  return {head, clear ? Lanes{} : -1 / (image * head), clear ? first : image};
}

// Adds `Width` columns' part of A v to `right`, and finds their entries of v'A. v is 0 above `top`.
template <int Width>
LANE_CODE void gather(const Lanes* columns, int stride, int size, int top, const Lanes* v,
                      const Lanes* weights, Lanes* right, Lanes* left) {
  Lanes weight[Width];
  Lanes dot[Width];
  LANE_UNROLL for (int c = 0; c < Width; ++c) {
    weight[c] = weights[c];
    dot[c] = Lanes{};
  }
  for (int i = 0; i < top; ++i) {
    Lanes sum = right[i];
    LANE_UNROLL for (int c = 0; c < Width; ++c) sum += columns[c * stride + i] * weight[c];
    right[i] = sum;
  }
  for (int i = top; i < size; ++i) {
    Lanes sum = right[i];
    const Lanes along = v[i];
    LANE_UNROLL for (int c = 0; c < Width; ++c) {
      const Lanes entry = columns[c * stride + i];
      sum += entry * weight[c];
      dot[c] += entry * along;
    }
    right[i] = sum;
  }
  LANE_UNROLL for (int c = 0; c < Width; ++c) left[c] = dot[c];
}

// Subtracts right weights' + v left' from `Width` columns.
template <int Width>
LANE_CODE void update(Lanes* columns, int stride, int size, int top, const Lanes* v,
                      const Lanes* weights, const Lanes* right, const Lanes* left) {
  Lanes weight[Width];
  Lanes dot[Width];
  LANE_UNROLL for (int c = 0; c < Width; ++c) {
    weight[c] = weights[c];
    dot[c] = left[c];
  }
  for (int i = top; i < size; ++i) {
    const Lanes across = right[i];
    const Lanes along = v[i];
    LANE_UNROLL for (int c = 0; c < Width; ++c) {
      columns[c * stride + i] = columns[c * stride + i] - across * weight[c] - along * dot[c];
    }
  }
  for (int i = 0; i < top; ++i) {
    const Lanes across = right[i];
    LANE_UNROLL for (int c = 0; c < Width; ++c) columns[c * stride + i] -= across * weight[c];
  }
}

// Leaves rubbish below the subdiagonal. `work` has room for 3 * size.
LANE_CODE void hessenberg(Lanes* a, int stride, int size, Lanes* work) {
  Lanes* weights = work;
  Lanes* right = work + size;
  Lanes* left = right + size;
  for (int top = 1; top + 1 < size; ++top) {
    Lanes* v = a + (top - 1) * stride;
    Lanes tails[2] = {};
    int i = top + 1;
    for (; i + 1 < size; i += 2) {
      tails[0] += v[i] * v[i];
      tails[1] += v[i + 1] * v[i + 1];
    }
    if (i < size) tails[0] += v[i] * v[i];
    const Reflector mirror = reflector(v[top], tails[0] + tails[1]);
    v[top] = mirror.head;
    for (i = 0; i < top; ++i) right[i] = Lanes{};
    for (i = top; i < size; ++i) {
      right[i] = Lanes{};
      weights[i] = mirror.scale * v[i];
    }

    int j = top;
    for (; j + 4 <= size; j += 4) {
      gather<4>(a + j * stride, stride, size, top, weights, v + j, right, left + j);
    }
    if (j + 2 <= size)
      gather<2>(a + j * stride, stride, size, top, weights, v + j, right, left + j);
    j = size - 1;
    if ((size - top) % 2)
      gather<1>(a + j * stride, stride, size, top, weights, v + j, right, left + j);

    // The reflection from the right acts on what the one from the left has made.
    Lanes overlap[2] = {};
    for (i = top; i + 1 < size; i += 2) {
      overlap[0] += left[i] * v[i];
      overlap[1] += left[i + 1] * v[i + 1];
    }
    if (i < size) overlap[0] += left[i] * v[i];
    for (i = top; i < size; ++i) right[i] -= (overlap[0] + overlap[1]) * v[i];

    for (j = top; j + 4 <= size; j += 4) {
      update<4>(a + j * stride, stride, size, top, v, weights + j, right, left + j);
    }
    if (j + 2 <= size)
      update<2>(a + j * stride, stride, size, top, v, weights + j, right, left + j);
    j = size - 1;
    if ((size - top) % 2)
      update<1>(a + j * stride, stride, size, top, v, weights + j, right, left + j);
    v[top] = mirror.image;
  }
}

}  // namespace
}  // namespace trophodyn
