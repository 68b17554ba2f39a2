// Usage: harness vkfft|fftw c2c|r2c <batch> <length>...
//
// Obeys one command per line of standard input, so that the benchmark can interleave these runs with its own:
//   device       prints a line that names the device
//   write        takes the input's bytes, which follow; prints an empty line
//   run <count>  transforms that many times, and then waits; prints the milliseconds it took
//   read input   writes the input's bytes
//   read output  writes the output's bytes
//   erase        zeroes the output; prints an empty line
//   memory       prints the peak of device memory in bytes

#include <chrono>
#include <iostream>
#include <stdexcept>

#include "transform.h"

namespace {

void serve(Transform& transform, const Problem& problem) {
  std::vector<char> input(problem.inputBytes()), output(problem.outputBytes());
  transform.write(Side::input, input);
  for (std::string command; std::getline(std::cin, command); std::cout.flush()) {
    if (command == "device") {
      std::cout << transform.device() << '\n';
    } else if (command == "write") {
      if (!std::cin.read(input.data(), input.size())) throw std::runtime_error("the input ended early");
      transform.write(Side::input, input);
      std::cout << '\n';
    } else if (command.starts_with("run ")) {
      const size_t repeats = std::stoul(command.substr(4));
      const auto start = std::chrono::steady_clock::now();
      transform.run(repeats);
      const std::chrono::duration<double, std::milli> elapsed = std::chrono::steady_clock::now() - start;
      std::cout << elapsed.count() << '\n';
    } else if (command == "read input") {
      transform.read(Side::input, input);
      std::cout.write(input.data(), input.size());
    } else if (command == "read output") {
      transform.read(Side::output, output);
      std::cout.write(output.data(), output.size());
    } else if (command == "erase") {
      transform.write(Side::output, std::vector<char>(output.size()));
      std::cout << '\n';
    } else if (command == "memory") {
      std::cout << transform.peakBytes() << '\n';
    } else {
      throw std::runtime_error("unknown command: " + command);
    }
  }
}

}  // namespace

int main(int count, char** values) try {
  std::ios::sync_with_stdio(false);
  const std::vector<std::string> args(values + 1, values + count);
  const bool isValid = args.size() >= 4 && args.size() <= 6 && (args[0] == "vkfft" || args[0] == "fftw") &&
                       (args[1] == "c2c" || args[1] == "r2c");
  if (!isValid) throw std::runtime_error("usage: harness vkfft|fftw c2c|r2c <batch> <one to three lengths>");

  Problem problem{args[1] == "r2c", std::stoul(args[2]), {}};
  for (size_t i = 3; i < args.size(); i++) problem.shape.push_back(std::stoul(args[i]));
  serve(*(args[0] == "vkfft" ? openVkFft(problem) : openFftw(problem)), problem);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
