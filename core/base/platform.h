#pragma once

#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <string>
#include <system_error>
#include <vector>

// Every call that depends on the operating system is behind this header. Text is UTF-8 on all.
namespace proxlens::platform {

// Takes main's arguments, and gives those after the program's name. Where the shell does not expand
// wildcards, this does. From then on the terminal shows UTF-8.
std::vector<std::string> startConsole(int count, char** words);

// Bytes that this process can still take: the least of the machine's free memory and the
// limits set on the process.
std::ptrdiff_t availableMemory();

// The resident bytes of this process, now and at most so far; 0 where the system does not say.
std::ptrdiff_t residentMemory();
std::ptrdiff_t peakMemory();

// From now on, a freed block of at least this size goes back to the system at once. The default
// lets a memory cap be kept.
void returnFreedMemory(int leastBytes = 128 << 10);
// Unmaps the read-only pages of the program and its libraries, which come back when they are used.
// Most were needed only to start, and would count against a memory cap.
void releaseReadOnlyPages();

// From now on, freed blocks of a few megabytes are used again, which spares their page faults.
void keepFreedMemory();

// Makes this thread round as the main one does, so that the thread count changes no bit.
void roundLikeMainThread();

// Asks for large pages under this memory, which fault less often and are quicker to look up.
void preferLargePages(void* memory, std::size_t bytes);

// The processor time that the calling thread has used. Windows counts that in steps of 16 ms, so
// there it is the time that has passed.
double threadSeconds();

bool isTerminal(std::FILE* stream);

inline bool exists(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::exists(path, ignored);
}

// The path in lower case, where the system takes both cases for the same name.
std::filesystem::path foldedCase(const std::filesystem::path& path);

// For reading, and a new file for reading and writing. Null on failure, with errno set.
std::FILE* openFile(const std::filesystem::path& path);
std::FILE* createFile(const std::filesystem::path& path);
bool seek(std::FILE* file, std::ptrdiff_t offset);
bool syncToDisk(std::FILE* file);

// Renames in one step, so that `to` is at every moment either the whole old file or the whole new.
std::error_code replaceFile(const std::filesystem::path& from, const std::filesystem::path& to);

// A file for reading and writing that has no name until it is given one; null where the system or
// the disk has no such thing.
std::FILE* openUnnamedFile(const std::filesystem::path& folder);
bool giveName(std::FILE* unnamed, const std::filesystem::path& path);

// Makes a write beyond the file-size limit fail like one to a full disk, and not end the process.
void surviveFileSizeLimit();

}  // namespace proxlens::platform
