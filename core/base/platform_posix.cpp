// platform.h on Linux and other POSIX systems.

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <ctime>
#include <fstream>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/base/platform.h"

#ifdef __GLIBC__
#include <link.h>
#include <malloc.h>
#endif

namespace proxlens::platform {
namespace {

// The number after `key` in one of Linux's status files, or the first where the key is empty.
std::optional<std::ptrdiff_t> statusNumber(const std::filesystem::path& path,
                                           std::string_view key = {}) {
  std::ifstream file(path);
  for (std::string word; !key.empty() && file >> word && word != key;) {
  }
  std::ptrdiff_t number = 0;
  return file >> number ? std::optional(number) : std::nullopt;
}

std::ptrdiff_t processBytes(std::string_view key) {
  return statusNumber("/proc/self/status", key).value_or(0) * 1024;
}

// Containers and Slurm limit memory through a control group, at any level above the process.
std::ptrdiff_t groupAllowance() {
  std::ptrdiff_t least = std::numeric_limits<std::ptrdiff_t>::max();
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    const std::filesystem::path root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    std::filesystem::path group =
        std::filesystem::path(line.substr(line.find('/'))).relative_path();
    for (;; group = group.parent_path()) {
      const std::filesystem::path folder = root / group;
      if (const auto limit =
              statusNumber(folder / (unified ? "memory.max" : "memory.limit_in_bytes"))) {
        const auto used = statusNumber(folder / "memory.stat", unified ? "anon" : "total_rss");
        least = std::min(least, *limit - used.value_or(0));
      }
      if (group.empty()) break;
    }
  }
  return least;
}

}  // namespace

std::vector<std::string> startConsole(int count, char** words) {
  return {words + 1, words + count};
}

std::ptrdiff_t availableMemory() {
  std::ptrdiff_t available = groupAllowance();
  if (const auto free = statusNumber("/proc/meminfo", "MemAvailable:")) {
    available = std::min(available, *free * 1024);
  } else {
    // Without Linux's files, half of the machine's memory is taken to be free.
    available = std::min<std::ptrdiff_t>(available, sysconf(_SC_PHYS_PAGES) / 2 * getpagesize());
  }
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    available =
        std::min(available, static_cast<std::ptrdiff_t>(limit.rlim_cur) - processBytes("VmSize:"));
  }
  return std::max<std::ptrdiff_t>(available, 0);
}

std::ptrdiff_t residentMemory() {
  return processBytes("VmRSS:");
}

std::ptrdiff_t peakMemory() {
  return processBytes("VmHWM:");
}

std::filesystem::path foldedCase(const std::filesystem::path& path) {
  return path;
}

// A thread inherits that.
void roundLikeMainThread() {}

double threadSeconds() {
#ifdef CLOCK_THREAD_CPUTIME_ID
  timespec used{};
  if (clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used) == 0) {
    return static_cast<double>(used.tv_sec) + 1e-9 * static_cast<double>(used.tv_nsec);
  }
#endif
  return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

void preferLargePages([[maybe_unused]] void* memory, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t page = 2 << 20;
  if (std::align(page, page, memory, bytes) != nullptr)
    madvise(memory, bytes / page * page, MADV_HUGEPAGE);
#endif
}

void returnFreedMemory([[maybe_unused]] int leastBytes) {
#ifdef __GLIBC__
  // Left alone, the threshold climbs to 32 MiB, and each thread's heap keeps twice that.
  mallopt(M_MMAP_THRESHOLD, leastBytes);
  mallopt(M_TRIM_THRESHOLD, 2 * leastBytes);
  malloc_trim(0);
#endif
}

void releaseReadOnlyPages() {
#ifdef __GLIBC__
  const auto release = [](dl_phdr_info* library, std::size_t, void*) {
    const auto page = static_cast<std::uintptr_t>(sysconf(_SC_PAGESIZE));
    for (const auto& segment : std::span(library->dlpi_phdr, library->dlpi_phnum)) {
      if (segment.p_type != PT_LOAD || (segment.p_flags & PF_W) != 0) continue;
      // Whole pages only, since a writable segment may share the first or the last.
      const std::uintptr_t start = library->dlpi_addr + segment.p_vaddr;
      const std::uintptr_t begin = (start + page - 1) / page * page;
      const std::uintptr_t end = (start + segment.p_filesz) / page * page;
      // NOLINTNEXTLINE(performance-no-int-to-ptr)
      if (end > begin) madvise(reinterpret_cast<void*>(begin), end - begin, MADV_DONTNEED);
    }
    return 0;
  };
  dl_iterate_phdr(release, nullptr);
#endif
}

void keepFreedMemory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

bool isTerminal(std::FILE* stream) {
  return isatty(fileno(stream)) != 0;
}

std::FILE* openFile(const std::filesystem::path& path) {
  return std::fopen(path.c_str(), "rb");
}

std::FILE* createFile(const std::filesystem::path& path) {
  return std::fopen(path.c_str(), "w+bx");
}

bool seek(std::FILE* file, std::ptrdiff_t offset) {
  return fseeko(file, offset, SEEK_SET) == 0;
}

bool syncToDisk(std::FILE* file) {
  // Some network and virtual disks cannot sync, and say so with EINVAL.
  return std::fflush(file) == 0 && (fsync(fileno(file)) == 0 || errno == EINVAL);
}

std::error_code replaceFile(const std::filesystem::path& from, const std::filesystem::path& to) {
  std::error_code error;
  const std::filesystem::file_status earlier = status(to, error);
  if (std::filesystem::exists(earlier)) permissions(from, earlier.permissions(), error);
  rename(from, to, error);
  return error;
}

#ifdef O_TMPFILE

std::FILE* openUnnamedFile(const std::filesystem::path& folder) {
  if (access("/proc/self/fd", F_OK) != 0) return nullptr;
  const int descriptor = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
  return descriptor < 0 ? nullptr : fdopen(descriptor, "w+b");
}

bool giveName(std::FILE* unnamed, const std::filesystem::path& path) {
  const std::string link = "/proc/self/fd/" + std::to_string(fileno(unnamed));
  return linkat(AT_FDCWD, link.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

#else

std::FILE* openUnnamedFile(const std::filesystem::path&) {
  return nullptr;
}

bool giveName(std::FILE*, const std::filesystem::path&) {
  return false;
}

#endif

void surviveFileSizeLimit() {
#ifdef SIGXFSZ
  std::signal(SIGXFSZ, SIG_IGN);
#endif
}

}  // namespace proxlens::platform
