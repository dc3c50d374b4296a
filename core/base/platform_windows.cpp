// platform.h on Windows.

// The other headers need this one first.
// clang-format off
#include <windows.h>
// clang-format on

#include <fcntl.h>
#include <io.h>
#include <psapi.h>
#include <sys/stat.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>

#include "core/base/platform.h"

// The C runtime's own parser of the command line, which has no public header.
extern "C" int __wgetmainargs(int* count, wchar_t*** words, wchar_t*** environment,
                              int expandWildcards, int* startInformation);

namespace proxlens::platform {
namespace {

PROCESS_MEMORY_COUNTERS processMemory() {
  PROCESS_MEMORY_COUNTERS counters{};
  GetProcessMemoryInfo(GetCurrentProcess(), &counters, sizeof counters);
  return counters;
}

// Schedulers and containers limit memory through a job object.
SIZE_T jobAllowance() {
  SIZE_T limit = MAXSSIZE_T;
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION job{};
  if (QueryInformationJobObject(nullptr, JobObjectExtendedLimitInformation, &job, sizeof job,
                                nullptr)) {
    const DWORD flags = job.BasicLimitInformation.LimitFlags;
    if (flags & JOB_OBJECT_LIMIT_PROCESS_MEMORY) limit = std::min(limit, job.ProcessMemoryLimit);
    if (flags & JOB_OBJECT_LIMIT_JOB_MEMORY) limit = std::min(limit, job.JobMemoryLimit);
  }
  return limit - std::min(limit, processMemory().PagefileUsage);
}

}  // namespace

std::vector<std::string> startConsole(int count, char** words) {
  // The console outlives the program, so it gets its code page back.
  static const UINT codePage = GetConsoleOutputCP();
  if (SetConsoleOutputCP(CP_UTF8)) std::atexit([] { SetConsoleOutputCP(codePage); });
  // A script reads the same bytes as on any other system.
  _setmode(_fileno(stdout), _O_BINARY);

  wchar_t** wide = nullptr;
  wchar_t** environment = nullptr;
  int information = 0;
  int wideCount = 0;
  if (__wgetmainargs(&wideCount, &wide, &environment, TRUE, &information) != 0) {
    return {words + 1, words + count};
  }
  std::vector<std::string> arguments;
  for (int i = 1; i < wideCount; ++i) arguments.push_back(std::filesystem::path(wide[i]).string());
  return arguments;
}

std::ptrdiff_t availableMemory() {
  MEMORYSTATUSEX status{.dwLength = sizeof status};
  GlobalMemoryStatusEx(&status);
  // Windows promises no memory that it could not page out, so the page file limits it too.
  return static_cast<std::ptrdiff_t>(
      std::min({status.ullAvailPhys, status.ullAvailPageFile, jobAllowance()}));
}

std::ptrdiff_t residentMemory() {
  return static_cast<std::ptrdiff_t>(processMemory().WorkingSetSize);
}

std::ptrdiff_t peakMemory() {
  return static_cast<std::ptrdiff_t>(processMemory().PeakWorkingSetSize);
}

// The heap always returns large blocks, and large pages need a privilege that users lack.
void returnFreedMemory(int) {}

void releaseReadOnlyPages() {}

void keepFreedMemory() {}
void preferLargePages(void*, std::size_t) {}

void roundLikeMainThread() {
#ifdef __MINGW32__
  // MinGW's pow and exp use the x87, which it sets to 64 bits. Windows starts a thread with 53.
  const unsigned short extendedPrecision = 0x37f;
  asm volatile("fldcw %0" : : "m"(extendedPrecision));
#endif
}

double threadSeconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

bool isTerminal(std::FILE* stream) {
  // _isatty would count NUL too.
  DWORD mode = 0;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the C runtime gives a handle as an integer.
  return GetConsoleMode(reinterpret_cast<HANDLE>(_get_osfhandle(_fileno(stream))), &mode);
}

std::filesystem::path foldedCase(const std::filesystem::path& path) {
  std::wstring name = std::filesystem::path(path).make_preferred();
  CharLowerBuffW(name.data(), static_cast<DWORD>(name.size()));
  return name;
}

std::FILE* openFile(const std::filesystem::path& path) {
  return _wfopen(path.c_str(), L"rb");
}

std::FILE* createFile(const std::filesystem::path& path) {
  const int descriptor = _wopen(
      path.c_str(), _O_CREAT | _O_EXCL | _O_RDWR | _O_BINARY | _O_NOINHERIT, _S_IREAD | _S_IWRITE);
  return descriptor < 0 ? nullptr : _fdopen(descriptor, "w+b");
}

bool seek(std::FILE* file, std::ptrdiff_t offset) {
  return _fseeki64(file, offset, SEEK_SET) == 0;
}

bool syncToDisk(std::FILE* file) {
  return std::fflush(file) == 0 && _commit(_fileno(file)) == 0;
}

std::error_code replaceFile(const std::filesystem::path& from, const std::filesystem::path& to) {
  // A virus scanner or the search index may hold either file for a moment.
  for (int attempt = 0; attempt < 20; ++attempt) {
    if (MoveFileExW(from.c_str(), to.c_str(), MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH)) {
      return {};
    }
    const DWORD error = GetLastError();
    if (error == ERROR_INVALID_NAME) return std::make_error_code(std::errc::invalid_argument);
    if (error != ERROR_ACCESS_DENIED && error != ERROR_SHARING_VIOLATION) {
      return std::make_error_code(std::errc::io_error);
    }
    Sleep(50);
  }
  return std::make_error_code(std::errc::permission_denied);
}

std::FILE* openUnnamedFile(const std::filesystem::path&) {
  return nullptr;
}

bool giveName(std::FILE*, const std::filesystem::path&) {
  return false;
}

void surviveFileSizeLimit() {}

}  // namespace proxlens::platform
