#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

/** A batch of forward, single-precision, out-of-place transforms of packed, row-major data. */
struct Problem {
  bool isReal;
  size_t batch;
  std::vector<size_t> shape;

  size_t points() const {
    size_t count = 1;
    for (size_t length : shape) count *= length;
    return count;
  }

  size_t outputPoints() const { return isReal ? points() / shape.back() * (shape.back() / 2 + 1) : points(); }
  size_t inputBytes() const { return batch * points() * (isReal ? 1 : 2) * sizeof(float); }
  size_t outputBytes() const { return batch * outputPoints() * 2 * sizeof(float); }
};

enum class Side { input, output };

/** One library's buffers and plan for a problem. */
class Transform {
 public:
  virtual ~Transform() = default;
  /** What it runs on. */
  virtual std::string device() const = 0;
  virtual void write(Side side, const std::vector<char>& bytes) = 0;
  virtual void read(Side side, std::vector<char>& bytes) = 0;
  /** Transforms the input `repeats` times, and then waits for the result. The first call also plans. */
  virtual void run(size_t repeats) = 0;
  /** The most device memory in use at once, or 0 for work on the CPU. */
  virtual size_t peakBytes() const = 0;
};

std::unique_ptr<Transform> openVkFft(const Problem& problem);
std::unique_ptr<Transform> openFftw(const Problem& problem);
