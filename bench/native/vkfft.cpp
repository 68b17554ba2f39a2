// VkFFT with the settings that it chooses for the device. It plans only the forward direction, as we do.

#include <algorithm>
#include <cstring>
#include <map>

#include "transform.h"
#include "vulkan.h"

namespace {

/** VkFFT's own allocations, which the macros below send through here. */
std::map<VkDeviceMemory, size_t> allocations;
size_t liveWorkBytes = 0, peakWorkBytes = 0;

VkResult countedAllocate(VkDevice device, const VkMemoryAllocateInfo* info, const VkAllocationCallbacks* callbacks,
                         VkDeviceMemory* memory) {
  const VkResult result = vkAllocateMemory(device, info, callbacks, memory);
  if (result == VK_SUCCESS) liveWorkBytes += allocations[*memory] = info->allocationSize;
  peakWorkBytes = std::max(peakWorkBytes, liveWorkBytes);
  return result;
}

void countedFree(VkDevice device, VkDeviceMemory memory, const VkAllocationCallbacks* callbacks) {
  liveWorkBytes -= allocations[memory];
  allocations.erase(memory);
  vkFreeMemory(device, memory, callbacks);
}

}  // namespace

#define VKFFT_BACKEND 0
#define vkAllocateMemory countedAllocate
#define vkFreeMemory countedFree
#include <vkFFT.h>

namespace {

class VkFft : public Transform {
 public:
  explicit VkFft(const Problem& problem)
      : problem_(problem),
        input_(vulkan_.allocate(problem.inputBytes(), VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT)),
        output_(vulkan_.allocate(problem.outputBytes(), VK_MEMORY_PROPERTY_DEVICE_LOCAL_BIT)),
        staging_(vulkan_.allocate(std::max(input_.bytes, output_.bytes),
                                  VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT)) {
    require(vkMapMemory(vulkan_.device, staging_.memory, 0, VK_WHOLE_SIZE, 0, &mapped_), "vkMapMemory");
  }

  std::string device() const override {
    const int version = VkFFTGetVersion();
    return "VkFFT " + std::to_string(version / 10000) + "." + std::to_string(version / 100 % 100) + "." +
           std::to_string(version % 100) + " on " + vulkan_.name();
  }

  size_t peakBytes() const override { return input_.bytes + output_.bytes + peakWorkBytes; }

  void write(Side side, const std::vector<char>& bytes) override {
    std::memcpy(mapped_, bytes.data(), bytes.size());
    vulkan_.copy(staging_, buffer(side), bytes.size());
  }

  void read(Side side, std::vector<char>& bytes) override {
    vulkan_.copy(buffer(side), staging_, bytes.size());
    std::memcpy(bytes.data(), mapped_, bytes.size());
  }

  void run(size_t repeats) override {
    if (!isPlanned_) plan();
    vulkan_.submit([&](VkCommandBuffer commands) {
      VkFFTLaunchParams launch{};
      launch.commandBuffer = &commands;
      for (size_t i = 0; i < repeats; i++) require(VkFFTAppend(&application_, FORWARD, &launch), "VkFFTAppend");
    });
  }

 private:
  static constexpr int FORWARD = -1;

  const Buffer& buffer(Side side) const { return side == Side::input ? input_ : output_; }

  void plan() {
    VkFFTConfiguration settings{};
    settings.physicalDevice = &vulkan_.physical;
    settings.device = &vulkan_.device;
    settings.queue = &vulkan_.queue;
    settings.commandPool = &vulkan_.pool;
    settings.fence = &vulkan_.fence;

    // VkFFT lists the fastest axis first.
    settings.FFTdim = problem_.shape.size();
    std::reverse_copy(problem_.shape.begin(), problem_.shape.end(), settings.size);
    settings.numberBatches = problem_.batch;
    settings.performR2C = problem_.isReal;
    settings.makeForwardPlanOnly = 1;

    settings.isInputFormatted = 1;
    settings.inputBuffer = &input_.handle;
    settings.inputBufferSize = &input_.bytes;
    settings.inputBufferStride[0] = settings.size[0];
    settings.buffer = &output_.handle;
    settings.bufferSize = &output_.bytes;

    require(initializeVkFFT(&application_, settings), "initializeVkFFT");
    isPlanned_ = true;
  }

  const Problem problem_;
  Vulkan vulkan_;
  Buffer input_, output_, staging_;
  void* mapped_;
  VkFFTApplication application_{};
  bool isPlanned_ = false;
};

}  // namespace

std::unique_ptr<Transform> openVkFft(const Problem& problem) { return std::make_unique<VkFft>(problem); }
