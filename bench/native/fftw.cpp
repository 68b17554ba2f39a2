// FFTW on one thread, with measured plans. If FFTW_WISDOM names a file, plans are kept there between processes.

#include <fftw3.h>

#include <cstdlib>
#include <cstring>
#include <stdexcept>

#include "transform.h"

namespace {

class Fftw : public Transform {
 public:
  explicit Fftw(const Problem& problem)
      : problem_(problem),
        input_(fftwf_malloc(problem.inputBytes())),
        output_(fftwf_malloc(problem.outputBytes())) {}

  std::string device() const override { return std::string(fftwf_version) + ", one thread"; }
  size_t peakBytes() const override { return 0; }

  void write(Side side, const std::vector<char>& bytes) override {
    std::memcpy(memory(side), bytes.data(), bytes.size());
  }

  void read(Side side, std::vector<char>& bytes) override {
    std::memcpy(bytes.data(), memory(side), bytes.size());
  }

  void run(size_t repeats) override {
    if (!plan_) plan();
    for (size_t i = 0; i < repeats; i++) fftwf_execute(plan_);
  }

 private:
  void* memory(Side side) const { return side == Side::input ? input_ : output_; }

  void plan() {
    // Measuring overwrites both arrays.
    std::vector<char> kept(problem_.inputBytes());
    read(Side::input, kept);
    const char* wisdom = std::getenv("FFTW_WISDOM");
    if (wisdom) fftwf_import_wisdom_from_filename(wisdom);

    const std::vector<int> shape(problem_.shape.begin(), problem_.shape.end());
    const int rank = shape.size(), batch = problem_.batch;
    const int inputDistance = problem_.points(), outputDistance = problem_.outputPoints();
    const unsigned flags = FFTW_MEASURE | FFTW_PRESERVE_INPUT;
    auto* output = static_cast<fftwf_complex*>(output_);
    plan_ = problem_.isReal
                ? fftwf_plan_many_dft_r2c(rank, shape.data(), batch, static_cast<float*>(input_), nullptr, 1,
                                          inputDistance, output, nullptr, 1, outputDistance, flags)
                : fftwf_plan_many_dft(rank, shape.data(), batch, static_cast<fftwf_complex*>(input_), nullptr, 1,
                                      inputDistance, output, nullptr, 1, outputDistance, FFTW_FORWARD, flags);
    if (!plan_) throw std::runtime_error("FFTW found no plan");

    if (wisdom) fftwf_export_wisdom_to_filename(wisdom);
    write(Side::input, kept);
  }

  const Problem problem_;
  void* const input_;
  void* const output_;
  fftwf_plan plan_ = nullptr;
};

}  // namespace

std::unique_ptr<Transform> openFftw(const Problem& problem) { return std::make_unique<Fftw>(problem); }
